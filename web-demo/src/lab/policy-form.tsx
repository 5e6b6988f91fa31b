import { Fragment } from "preact";
import type { Refusal } from "../attempt.ts";
import type { MetricKind } from "../engine.ts";
import { METRICS } from "../names.ts";
import { Checkbox, TextInput } from "../ui/inputs.tsx";
import { Refused } from "../ui/notices.tsx";
import { Select } from "../ui/select.tsx";
import { FILTER_PARAMETERS, groupsOf } from "./controls.ts";
import type { Settings } from "./settings.ts";

interface Props {
  metric: MetricKind;
  settings: Settings;
  refusal: Refusal | undefined;
  onChange: (changes: Settings) => void;
}

export function PolicyForm({ metric, settings, refusal, onChange }: Props) {
  const pathOf = (key: string) => `${metric}.${key}`;
  const groups = groupsOf(metric, settings[pathOf("filter")] ?? "mean");
  const paths = groups.flatMap(({ controls }) => controls.map(({ key }) => pathOf(key)));
  // A refusal of a whole table, such as of both bounds at once, goes after its last control.
  const blamed =
    paths.find((path) => path === refusal?.key) ??
    paths.findLast((path) => path.startsWith(`${refusal?.key}.`));

  const choose = (path: string, choice: string) => {
    const parameter = `${path}.${choice}`;
    const start = FILTER_PARAMETERS[choice]?.start;
    onChange({ [path]: choice, ...(start && !settings[parameter] && { [parameter]: start }) });
  };

  return (
    <>
      <Checkbox
        label={`Advertise ${METRICS[metric].title.toLowerCase()}`}
        checked={settings[pathOf("enabled")] === "true"}
        onChange={(enabled) => onChange({ [pathOf("enabled")]: String(enabled) })}
      />
      {!blamed && <Refused message={refusal?.message} />}
      {groups.map(({ title, help, controls }) => (
        <fieldset key={title} class="group">
          <legend>{title}</legend>
          <p class="muted">{help}</p>
          <div class="controls">
            {controls.map(({ key, title, hint, choices }) => {
              const path = pathOf(key);
              const [value, message] = [
                settings[path] ?? "",
                path === blamed ? refusal?.message : undefined,
              ];
              return choices ? (
                <Fragment key={path}>
                  <Select
                    label={title}
                    value={value}
                    titles={choices}
                    onChange={(choice) => choose(path, choice)}
                  />
                  <Refused message={message} />
                </Fragment>
              ) : (
                <TextInput
                  key={path}
                  label={title}
                  value={value}
                  placeholder={hint}
                  refusal={message}
                  onInput={(text) => onChange({ [path]: text })}
                />
              );
            })}
          </div>
        </fieldset>
      ))}
    </>
  );
}
