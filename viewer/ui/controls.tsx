import { useSignal } from "@preact/signals";
import check from "lucide-static/icons/check.svg";
import dice from "lucide-static/icons/dices.svg";
import download from "lucide-static/icons/download.svg";
import link from "lucide-static/icons/link.svg";
import minus from "lucide-static/icons/minus.svg";
import pause from "lucide-static/icons/pause.svg";
import play from "lucide-static/icons/play.svg";
import plus from "lucide-static/icons/plus.svg";
import reset from "lucide-static/icons/rotate-ccw.svg";
import fit from "lucide-static/icons/scan.svg";
import options from "lucide-static/icons/settings-2.svg";
import step from "lucide-static/icons/step-forward.svg";
import close from "lucide-static/icons/x.svg";
import type { ComponentChildren, JSX } from "preact";
import { useEffect, useRef } from "preact/hooks";

const ICONS = { check, close, dice, download, fit, link, minus, options, pause, play, plus, reset, step };

export function Icon({ name }: { name: keyof typeof ICONS }): JSX.Element {
  return <span class="icon" style={{ maskImage: `url("${ICONS[name]}")` }} />;
}

interface ButtonProps {
  label: string;
  icon: keyof typeof ICONS;
  /** A "bare" button shows only its icon. */
  kind?: "primary" | "bare" | "plain";
  disabled?: boolean;
  onClick(): void;
}

export function Button({ label, icon, kind = "plain", disabled, onClick }: ButtonProps): JSX.Element {
  return (
    <button
      type="button"
      class={`button ${kind}`}
      aria-label={label}
      title={label}
      disabled={disabled}
      onClick={() => onClick()}
    >
      <Icon name={icon} />
      {kind !== "bare" && <span class="words">{label}</span>}
    </button>
  );
}

interface ChoiceProps<T> {
  label: string;
  value: T;
  options: readonly (readonly [value: T, text: string])[];
  onChange(value: T): void;
}

export function Choice<T>({ label, value, options, onChange }: ChoiceProps<T>): JSX.Element {
  return (
    <label class="choice">
      <span>{label}</span>
      <select
        aria-label={label}
        value={options.findIndex(([option]) => option === value)}
        onChange={({ currentTarget }) => onChange(options[currentTarget.selectedIndex][0])}
      >
        {options.map(([, text], k) => (
          <option key={text} value={k}>
            {text}
          </option>
        ))}
      </select>
    </label>
  );
}

/** Keeps what is being typed, whatever happens to `value` meanwhile. Enter or leaving the field hands it over. */
export function NumberField(props: {
  label: string;
  value: string;
  onChange(value: number): void;
}): JSX.Element {
  const typed = useSignal<string | undefined>(undefined);
  const handOver = (): void => {
    if (typed.value) props.onChange(Number(typed.value));
    typed.value = undefined;
  };
  return (
    <input
      type="number"
      step="any"
      style={{ "--characters": props.value.length }}
      aria-label={props.label}
      value={typed.value ?? props.value}
      onInput={({ currentTarget }) => {
        typed.value = currentTarget.value;
      }}
      onChange={handOver}
      onBlur={handOver}
    />
  );
}

export function Toggle(props: { label: string; on: boolean; onChange(on: boolean): void }): JSX.Element {
  return (
    <label class="toggle">
      <input
        type="checkbox"
        checked={props.on}
        onChange={({ currentTarget }) => props.onChange(currentTarget.checked)}
      />
      {props.label}
    </label>
  );
}

/** A panel under a button. It closes on Escape, on a click elsewhere, and when an item is chosen. */
export function Menu(props: {
  label: string;
  icon: keyof typeof ICONS;
  children: ComponentChildren;
}): JSX.Element {
  const menu = useRef<HTMLDetailsElement>(null);
  useEffect(() => {
    const dismiss = (event: Event): void => {
      const target = event.target as Element;
      const isAway = target instanceof Element && !menu.current?.contains(target);
      const isChosen = event.type === "click" && target.closest(".item");
      if (isAway || isChosen || (event as KeyboardEvent).key === "Escape")
        menu.current?.removeAttribute("open");
    };
    const mounted = new AbortController();
    for (const type of ["pointerdown", "click", "keyup"])
      addEventListener(type, dismiss, { signal: mounted.signal });
    return () => mounted.abort();
  }, []);
  return (
    <details class="menu" ref={menu}>
      <summary class="button plain" aria-label={props.label}>
        <Icon name={props.icon} />
        <span class="words">{props.label}</span>
      </summary>
      <div class="popup">{props.children}</div>
    </details>
  );
}

export function Brand(): JSX.Element {
  return (
    <a class="brand" href="#gallery" aria-label="Intima: all models">
      <img src="icon.svg" alt="" width="24" height="24" />
      <span>Intima</span>
    </a>
  );
}
