// The application is imported late, so that a module that fails to load can be reported.
const root = document.getElementById("app") as HTMLElement;

import("./app.tsx")
  .then(({ start }) => start(root))
  .catch((error: unknown) => {
    const notice = root.querySelector(".startup") ?? root;
    notice.textContent = `temetrics could not start (${error}). Reload the page, in a browser that allows WebAssembly.`;
  });
