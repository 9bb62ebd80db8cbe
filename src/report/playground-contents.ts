/** What `lamella playground` puts in its page, beside the code. */
export interface PlaygroundContents {
  readonly version: string;
  /** The first is shown at the start. */
  readonly examples: readonly PlaygroundExample[];
}

export interface PlaygroundExample {
  readonly name: string;
  /** The script, and then the files that it names. */
  readonly files: readonly { readonly name: string; readonly text: string }[];
}
