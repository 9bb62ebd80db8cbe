/** What a checkpoint can hold. Numbers keep every bit. */
export type Saved =
  | number
  | string
  | boolean
  | null
  | Float64Array
  | Int32Array
  | readonly Saved[]
  | { readonly [key: string]: Saved | undefined };
