// What the page's script calls of plotly.js, for the type checker.

declare const Plotly: {
  react(figure: HTMLElement, data: object[], layout: object, config: object): Promise<HTMLElement>;
  relayout(figure: HTMLElement, changes: object): Promise<HTMLElement>;
  toImage(figure: { data: object[]; layout: object }, options: object): Promise<string>;
};
