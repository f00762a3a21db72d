// The two places where a view runs. Both give it a source of resources and settings that it can share.
import { kernelSource, pageSource } from "./source.js";
import { Stage } from "./stage.js";

async function start(mount, element, source, settings, signal) {
  const stage = new Stage(element, signal, "Maple explorer");
  stage.setTheme(settings.get("theme"));
  settings.watch("theme", (theme) => stage.setTheme(theme));
  stage.say("Loading the trace from the kernel…");
  try {
    await mount(stage, source, settings);
  } catch (error) {
    stage.say(`The trace could not be shown: ${error.message}`);
    throw error;
  }
}

export function openPage(mount, values) {
  const watchers = {};
  const settings = {
    get: (name) => values[name],
    set: (name, value) => watchers[name]?.((values[name] = value)),
    watch: (name, react) => (watchers[name] = react),
  };
  const element = document.body.appendChild(document.createElement("main"));
  return start(mount, element, pageSource, settings, new AbortController().signal);
}

/** The module that anywidget loads. The view starts afresh when Python gives the widget another trace. */
export function asWidget(mount) {
  function render({ model, el: element }) {
    let life = null;
    function open() {
      life?.abort();
      const { signal } = (life = new AbortController());
      const settings = {
        get: (name) => model.get(name),
        set(name, value) {
          if (signal.aborted || model.get(name) === value) return;
          model.set(name, value);
          model.save_changes();
        },
        watch(name, react) {
          const listener = () => react(model.get(name));
          model.on(`change:${name}`, listener);
          signal.addEventListener("abort", () => model.off(`change:${name}`, listener));
        },
      };
      start(mount, element, kernelSource(model, signal), settings, signal);
    }
    model.on("change:_opening", open);
    open();
    return () => life.abort();
  }
  return { render };
}
