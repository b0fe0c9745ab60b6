// dcc.Slider puts its `drag_value` into Dash's store at every move of the pointer, and the store then visits every
// component: two fifths of the browser's work in a drag. drag.js reads the thumb, so the sliders that it serves report
// only their `value`. Any other slider is left as it is.

export function quietenSliders() {
  const { Slider } = window.dash_core_components;

  function QuietSlider(props) {
    const setProps = ({ drag_value: _, ...changed }) => Object.keys(changed).length && props.setProps(changed);
    return window.React.createElement(Slider, props.className === "slider" ? { ...props, setProps } : props);
  }

  window.dash_core_components = { ...window.dash_core_components, Slider: Object.assign(QuietSlider, Slider) };
}
