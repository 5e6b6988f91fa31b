import { useEffect, useState } from "preact/hooks";

const FEEDBACK_MS = 1500;

async function copy(text: string): Promise<string> {
  try {
    await navigator.clipboard.writeText(text);
    return "Copied";
  } catch {
    // There is no clipboard on a plain http address, as on many intranets.
    prompt("Copy this text:", text);
    return "";
  }
}

export function CopyButton({ label, text }: { label: string; text: () => string }) {
  const [feedback, setFeedback] = useState("");
  useEffect(() => {
    const timer = feedback ? setTimeout(() => setFeedback(""), FEEDBACK_MS) : undefined;
    return () => clearTimeout(timer);
  }, [feedback]);
  return (
    <button type="button" aria-live="polite" onClick={() => copy(text()).then(setFeedback)}>
      {feedback || label}
    </button>
  );
}
