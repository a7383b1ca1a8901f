// Search results: each under a title of its own, with a snippet of prose and results alone.
(() => {
  const NOT_PROSE = [
    "script, style, noscript, h1, .headerlink, .toctree-wrapper",
    ".cell_input, details.hide, summary, div.math, .live",
  ].join();
  const SYMBOLS = {
    alpha: "α",
    beta: "β",
    theta: "θ",
    lambda: "λ",
    mu: "μ",
    nu: "ν",
    rho: "ρ",
    sigma: "σ",
    tau: "τ",
    psi: "ψ",
    le: "≤",
    ge: "≥",
    ne: "≠",
    pm: "±",
    times: "×",
    infty: "∞",
    dots: "…",
  };

  /** A formula as plain text, or an ellipsis where that would need more than symbols. */
  function plain(tex) {
    const text = tex
      .slice(2, -2)
      .replace(/\\(?:mathsf|mathrm|mathcal|text)\{([^{}]*)\}/g, "$1")
      .replace(/\\([a-zA-Z]+)/g, (command, name) => SYMBOLS[name] ?? command)
      .replace(/_(\d)/g, (_, digit) => "₀₁₂₃₄₅₆₇₈₉"[digit])
      .replaceAll("{,}", ",");
    return /[\\{}^_]/.test(text) ? "…" : text;
  }

  /** Sphinx gives an index entry its page's title, and then lists the page again. */
  function distinct(results) {
    const { alltitles, docnames, titles } = Search._index;
    const [listed, pages] = [new Set(), new Set()];
    return results.filter((result) => {
      const [page, title, anchor] = result;
      const file = docnames.indexOf(page);
      const isHere = ([other, id]) => other === file && `#${id}` === anchor;
      const section = Object.keys(alltitles).find((name) => alltitles[name].some(isHere));
      const place = section ?? anchor.slice(1);
      if (title === titles[file] && place && place !== title) result[1] += ` > ${place}`;
      const isRepeat =
        listed.has(result[1]) || listed.has(page + anchor) || (!anchor && pages.has(page));
      listed.add(result[1]).add(page + anchor);
      pages.add(page);
      return !isRepeat;
    });
  }

  // Sphinx keeps the best result last.
  const search = Search._performSearch;
  Search._performSearch = (...query) => distinct(search(...query).reverse()).reverse();

  Search.htmlToText = (html, anchor) => {
    const page = new DOMParser().parseFromString(html, "text/html");
    const place = page.getElementById(anchor?.slice(1)) ?? page.querySelector("article");
    for (const part of place.querySelectorAll(NOT_PROSE)) part.remove();
    for (const formula of place.querySelectorAll(".math")) {
      formula.textContent = plain(formula.textContent);
    }
    for (const heading of place.querySelectorAll("h2, h3, h4")) {
      if (!heading.textContent.endsWith("?")) heading.append(".");
    }
    return place.textContent.replace(/\s+/g, " ").trim();
  };
})();
