// What Dash and Plotly put on the window, as far as the scripts in assets/ use it.

declare const Plotly: {
  react(graph: HTMLElement, data: object[], layout: object): Promise<unknown>;
  relayout(graph: HTMLElement, change: object): Promise<unknown>;
};

interface Window {
  React: { createElement(type: unknown, props: object): unknown };
  dash_core_components: Record<string, any>;
  dash_clientside: {
    set_props(id: string | object, props: object): void;
    no_update: object;
    callback_context: { triggered_id: any };
    lazaretto: Record<string, (...values: any[]) => unknown>;
  };
  dash_component_api: { getLayout(id: string): { props: Record<string, any> } | undefined };
}
