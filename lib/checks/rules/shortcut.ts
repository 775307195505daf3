/** SQL for the values that DuckDB can judge by itself, and for its answer on them. */
export interface Shortcut {
  when: string;
  answer: string;
}
