// What Dash and Plotly put on the window, as far as the scripts in assets/ use it.

declare const Plotly: {
  react(graph: HTMLElement, data: object[], layout: object): Promise<unknown>;
  relayout(graph: HTMLElement, change: object): Promise<unknown>;
};

interface Window {
  React: any;
  lazaretto: object;
  dash_stores?: any[];
  dash_core_components: Record<string, any>;
  dash_clientside: {
    set_props(id: string | object, props: object): void;
    no_update: object;
    callback_context: { triggered_id: any; triggered: { prop_id: string }[] };
    lazaretto: Record<string, (...values: any[]) => unknown>;
  };
  dash_component_api: {
    getLayout(id: string | object): { props: Record<string, any> } | undefined;
    stringifyId(id: string | object): string;
  };
}
