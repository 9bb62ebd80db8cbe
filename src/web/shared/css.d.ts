/** The bundler gathers the style sheets that a page imports into dist/web/NAME.css. */
declare module '*.css';
