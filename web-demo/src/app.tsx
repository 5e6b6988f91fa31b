import { render } from "preact";
import { useEffect } from "preact/hooks";
import { Decoder } from "./decoder/decoder.tsx";
import { Lab } from "./lab/lab.tsx";
import { keysOf } from "./names.ts";
import { currentLink, switchTo, useRoute, type View } from "./route.ts";
import { CopyButton } from "./ui/copy-button.tsx";
import { useTheme } from "./ui/theme.ts";

const TITLES: Record<View, string> = { decoder: "Decoder", lab: "Threshold lab" };

function App() {
  const { view, opened } = useRoute();
  const [theme, toggleTheme] = useTheme();
  useEffect(() => {
    document.title = `${TITLES[view]} · temetrics`;
    scrollTo(0, 0);
  }, [view]);

  return (
    <>
      <header class="masthead">
        <h1>
          <img src="./icon.svg" alt="" width="24" height="24" />
          temetrics
        </h1>
        <nav aria-label="Views">
          {keysOf(TITLES).map((name) => (
            <button
              key={name}
              type="button"
              aria-current={name === view ? "page" : undefined}
              onClick={() => switchTo(name)}
            >
              {TITLES[name]}
            </button>
          ))}
        </nav>
        <div class="row">
          <CopyButton label="Copy link" text={currentLink} />
          <button type="button" onClick={toggleTheme}>
            {theme === "dark" ? "Light theme" : "Dark theme"}
          </button>
        </div>
      </header>
      {/* A view stays mounted while hidden, so that a loaded file outlives a look at the other. */}
      <main>
        {opened.decoder && <Decoder link={opened.decoder} hidden={view !== "decoder"} />}
        {opened.lab && <Lab link={opened.lab} hidden={view !== "lab"} theme={theme} />}
      </main>
      <footer>
        Link delay, loss and bandwidth in OSPF (RFC 7471), IS-IS (RFC 8570) and BGP-LS (RFC 8571).
        Everything runs in this page; nothing is uploaded.
      </footer>
    </>
  );
}

export function start(root: HTMLElement) {
  root.replaceChildren();
  render(<App />, root);
}
