// The calculator's page: it reads the fields, shows the answer, and keeps both in the address.
(() => {
  const { numbers, fields, solve, words, python, chart } = Calculator;
  const { NAMES, QUESTIONS } = fields;
  // Milliseconds without a keystroke, after which the reader is taken to have finished.
  const PAUSE = 1000;

  const figure = Live.figure("explorer", () => answer && chart.draw(answer));
  const { root, part } = figure;
  const element = (id) => document.getElementById(id);
  const all = (selector) => [...root.querySelectorAll(selector)];
  const sliders = all("input[type=range]");
  // The texts are kept here, as a menu cannot hold a faulty one from the address.
  let texts = fields.opening("rate");
  // Each question keeps its own, so that no number takes on a meaning that it was not typed for.
  const drafts = {};
  let addressDoubt = "";
  // Null while any field is at fault.
  let answer = null;
  let timer = null;

  function write(node, text) {
    if (node.textContent !== text) node.textContent = text;
  }

  function showRows() {
    const gloss = (text) => (text ? [" ", Live.element("small", text)] : []);
    const rows = words.rows(answer).map(([key, name, about, value, aside]) => {
      const cell = Live.element("dd", value, ...gloss(aside));
      cell.dataset.row = key;
      return Live.element("div", Live.element("dt", name, ...gloss(about)), cell);
    });
    part("rows").replaceChildren(...rows);
  }

  function showAnswer(readings) {
    for (const [name, text] of Object.entries(words.headline(answer))) write(part(name), text);
    const doubts = [addressDoubt, ...NAMES.map((name) => readings[name].doubt)].filter(Boolean);
    part("doubts").replaceChildren(...doubts.map((doubt) => Live.element("p", doubt)));
    for (const [name, text] of Object.entries(words.warnings(answer))) {
      element(name).hidden = !text;
      write(element(name).firstChild, text || "");
    }
    write(part("example"), words.example(texts));
    const { search, problem } = answer;
    part("remedy").hidden = !search.cls;
    // After an excess, the button would only invite a search for the lowest limit.
    useCls.hidden = !(search.cls && (answer.collapse || problem.count < problem.background));
    part("answer").classList.toggle("calc-warned", Boolean(answer.collapse || answer.isTooLow));
    showRows();
    write(part("sentence"), words.sentence(answer));
    write(part("code"), python(answer, part("installation").href));
    for (const { name } of sliders) write(part(`${name}-value`), texts[name] || "0");
  }

  /** What a screen reader hears, once the reader has stopped typing or dragging. */
  function announce() {
    const { label, interval, unit, estimate } = words.headline(answer);
    const spoken = [
      `${label}: ${`${interval} ${unit}`.trim()}. Estimate: ${estimate}.`,
      ...[part("example"), ...part("doubts").children].map((doubt) => doubt.textContent),
      ...Object.values(words.warnings(answer)),
    ];
    write(part("spoken"), spoken.filter(Boolean).join(" "));
  }

  /** A method and a side that do not go together cannot be chosen. */
  function pairMenus() {
    for (const option of element("method").options) {
      option.disabled = option.hidden || !fields.goTogether(option.value, texts.side);
    }
    for (const option of element("side").options) {
      option.disabled = !fields.goTogether(texts.method, option.value);
    }
  }

  /**
   * The fault of the field in which the reader is `typing` is not named at once: the last answer
   * only fades. Either way it keeps its room, so that the page does not move.
   */
  function update({ typing = null, holdAxis = false } = {}) {
    clearTimeout(timer);
    pairMenus();
    element("exposure").placeholder = fields.needsExposure(texts) ? "" : "optional";
    const readings = fields.read(texts);
    const faulty = NAMES.filter((name) => readings[name].message);
    const isExcused = (name) =>
      name === typing && (root.dataset.state !== "faulty" || numbers.isUnfinished(texts[name]));
    const named = faulty.filter((name) => !isExcused(name));
    for (const name of NAMES) {
      write(element(`${name}-message`), named.includes(name) ? readings[name].message : "");
      element(name).setAttribute("aria-invalid", named.includes(name));
    }
    const wasShown = part("interval").textContent !== "";
    if (!faulty.length) root.dataset.state = "answered";
    else root.dataset.state = wasShown && !named.length ? "waiting" : "faulty";
    for (const result of all(".calc-result")) result.inert = faulty.length > 0;
    if (faulty.length) {
      answer = null;
      write(part("spoken"), "");
      if (typing && !numbers.isUnfinished(texts[typing])) timer = setTimeout(update, PAUSE);
      return;
    }
    const values = NAMES.map((name) => [name, readings[name].value]);
    answer = solve({
      question: texts.question,
      meant: readings.level.meant,
      ...Object.fromEntries(values),
    });
    showAnswer(readings);
    if (!holdAxis) chart.fit(answer);
    chart.draw(answer);
    timer = setTimeout(announce, PAUSE / 2);
  }

  /** The count's and the background's sliders cover small values, or the neighbours of a large one. */
  function placeSliders() {
    const readings = fields.read(texts);
    for (const slider of sliders) {
      const { value } = readings[slider.name];
      if (value === undefined) continue;
      if (slider.name !== "level") {
        const [usual, largest] = slider.name === "count" ? [20, 1e5] : [10, 1e6];
        const reach = 3 * Math.sqrt(value);
        slider.min = value > usual ? Math.floor(value - reach) : 0;
        slider.max = value > usual ? Math.min(Math.ceil(value + reach), largest) : usual;
      }
      slider.value = value;
    }
  }

  function enter(name, text) {
    texts[name] = text;
    texts.examples &&= texts.examples.filter((other) => other !== name);
    addressDoubt = "";
  }

  function writeAddress() {
    history.replaceState(null, "", fields.toHash(texts));
  }

  /** Set out the fields of the question in `texts`, and answer it. */
  function ask() {
    const { question, method } = texts;
    for (const choice of all("[name=question]")) choice.checked = choice.value === question;
    for (const node of all("[data-for]")) node.hidden = !node.dataset.for.includes(question);
    for (const option of element("method").options) {
      option.hidden = ![method, ...QUESTIONS[question].methods].includes(option.value);
    }
    for (const name of NAMES) {
      element(name).value = texts[name];
      element(name).parentElement.hidden = !fields.isShown(name, texts);
    }
    root.dataset.question = question;
    placeSliders();
    update();
  }

  /** An anchor has no room for the numbers, so its entry in the history holds them. */
  function followAddress() {
    const linked = fields.fromHash(location.hash);
    const kept = history.state?.calculator;
    drafts[texts.question] = texts;
    texts = { ...(linked?.texts ?? (kept?.question ? kept : texts)) };
    addressDoubt = linked?.doubt ?? "";
    if (!linked) history.replaceState({ calculator: texts }, "");
    ask();
  }

  function copier(name, textOf) {
    const button = figure.button(name, async () => {
      let outcome = "Copied";
      try {
        await navigator.clipboard.writeText(textOf());
      } catch {
        outcome = "Refused: copy by hand";
      }
      for (const node of [button, part("copied")]) write(node, outcome);
      setTimeout(() => {
        write(button, label);
        write(part("copied"), "");
      }, 2 * PAUSE);
    });
    const label = button.textContent;
  }

  copier("sentence", () => part("sentence").textContent);
  copier("code", () => part("code").textContent);
  copier("link", () => {
    writeAddress();
    return location.href;
  });

  const useCls = figure.button("cls", () => {
    enter("method", "cls");
    ask();
    writeAddress();
    // The button has gone, and the keyboard needs a place.
    part("answer").focus();
  });

  for (const choice of all("[name=question]")) {
    choice.addEventListener("change", () => {
      drafts[texts.question] = texts;
      texts = drafts[choice.value] ?? fields.opening(choice.value);
      addressDoubt = "";
      ask();
      writeAddress();
    });
  }
  for (const name of NAMES) {
    const field = element(name);
    field.addEventListener("input", () => {
      enter(name, field.value);
      placeSliders();
      update({ typing: name });
      writeAddress();
    });
    // A text field turns a line break into a space, which would join a column into one number.
    field.addEventListener("paste", (event) => {
      const lines = event.clipboardData
        .getData("text")
        .trim()
        .split(/[\r\n]+/);
      if (lines.length === 1 || !field.setRangeText) return;
      event.preventDefault();
      field.setRangeText(lines.join("\t"), field.selectionStart, field.selectionEnd, "end");
      field.dispatchEvent(new Event("input"));
    });
    field.addEventListener("blur", () => answer || update());
    field.addEventListener("keydown", ({ key }) => key === "Enter" && update());
  }
  for (const slider of sliders) {
    slider.addEventListener("input", () => {
      const { top } = slider.getBoundingClientRect();
      element(slider.name).value = slider.value;
      enter(slider.name, slider.value);
      update({ holdAxis: true });
      // The answer above may have grown, and the slider must stay under the pointer.
      scrollBy({ top: slider.getBoundingClientRect().top - top, behavior: "instant" });
    });
    // Browsers limit how often the address may change, so it waits for the end of the drag.
    slider.addEventListener("change", () => {
      if (!answer) return;
      chart.fit(answer, true);
      chart.draw(answer);
      writeAddress();
    });
  }
  // Unlike hashchange, this also fires when a link leads to the anchor that is already shown.
  addEventListener("popstate", followAddress);
  // Once an anchor has done its work, the reader's numbers take the address back.
  addEventListener("hashchange", () => {
    if (!fields.fromHash(location.hash) && !fields.isOpening(texts)) writeAddress();
  });
  for (const link of document.querySelectorAll("a[href^='#count=']")) {
    link.addEventListener("click", () => setTimeout(() => root.scrollIntoView()));
  }
  followAddress();
})();
