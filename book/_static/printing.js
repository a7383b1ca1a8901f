// A printer leaves out the dark ground, so paper takes the light theme.
(() => {
  const { dataset } = document.documentElement;
  function useTheme(isPrinting) {
    const isDark =
      dataset.mode === "auto"
        ? matchMedia("(prefers-color-scheme: dark)").matches
        : dataset.mode === "dark";
    dataset.theme = isDark && !isPrinting ? "dark" : "light";
  }
  addEventListener("beforeprint", () => useTheme(true));
  addEventListener("afterprint", () => useTheme(false));
  // A preview in the browser's tools changes only the medium.
  matchMedia("print").addEventListener("change", ({ matches }) => useTheme(matches));
})();
