import { useLayoutEffect, useRef, useState } from "preact/hooks";

interface PickerProps {
  label: string;
  onFile: (file: File) => void;
}

export function FilePicker({ label, onFile }: PickerProps) {
  return (
    <label class="button">
      {label}
      <input
        type="file"
        class="visually-hidden"
        onChange={({ currentTarget }) => {
          const file = currentTarget.files?.[0];
          // So that picking the same file again, after mending it, counts as a change.
          currentTarget.value = "";
          if (file) onFile(file);
        }}
      />
    </label>
  );
}

/** Takes a file dropped anywhere in the window. */
export function DropTarget({ label, onFile }: PickerProps) {
  const [isOver, setIsOver] = useState(false);
  const [extraFiles, setExtraFiles] = useState(0);
  const latest = useRef(onFile);
  latest.current = onFile;

  useLayoutEffect(() => {
    const onDrag = (event: DragEvent) => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      setIsOver(event.type === "dragover");
      const [file, ...others] = event.type === "drop" ? event.dataTransfer.files : [];
      setExtraFiles(others.length);
      if (file) latest.current(file);
    };
    const listening = new AbortController();
    for (const type of ["dragover", "dragleave", "drop"] as const) {
      addEventListener(type, onDrag, { signal: listening.signal });
    }
    return () => listening.abort();
  }, []);

  if (isOver) return <div class="drop-target">{label}</div>;
  if (extraFiles === 0) return null;
  return <p class="notice warning">Only the first file was opened; drop one at a time.</p>;
}

export function download(name: string, content: BlobPart) {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([content]));
  link.download = name;
  link.click();
  URL.revokeObjectURL(link.href);
}
