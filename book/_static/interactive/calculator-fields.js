// The calculator's three questions: the fields of each, what they mean, and their form in a link.
Calculator.fields = (() => {
  const { numbers } = Calculator;
  const { quoted } = numbers;
  // What a link leaves out is as in imlib, where the count has no default. Links rely on these.
  const OMITTED = {
    count: "",
    background: "0",
    level: "0.9",
    exposure: "1",
    method: "score-balanced",
    per: "1",
    side: "both",
    unit: "",
  };
  const NAMES = Object.keys(OMITTED);
  const CHOICES = {
    method: ["equal-tail", "mid-p", "feldman-cousins", "cls", "score-balanced"],
    per: ["1", "1000", "100000", "1000000", "expected"],
    side: ["both", "upper", "lower"],
  };
  const QUESTIONS = {
    rate: {
      fields: ["count", "exposure", "unit", "per", "level", "side", "method"],
      methods: ["equal-tail", "feldman-cousins", "score-balanced"],
      // No exposure, so that none enters a reader's own problem unnoticed.
      opening: { count: "12", exposure: "", level: "95%", method: "equal-tail" },
    },
    ratio: {
      fields: ["count", "exposure", "level", "method"],
      methods: ["equal-tail", "mid-p", "score-balanced"],
      opening: {
        count: "32",
        exposure: "13.1",
        level: "95%",
        method: "equal-tail",
        per: "expected",
      },
    },
    signal: {
      fields: ["count", "background", "exposure", "level", "method"],
      methods: ["equal-tail", "feldman-cousins", "cls", "score-balanced"],
      opening: {
        count: "4",
        background: "0.34",
        exposure: "",
        level: "90%",
        method: "feldman-cousins",
      },
    },
  };

  /** A question's example. `examples` names its data, until the reader replaces each. */
  function opening(question) {
    const given = QUESTIONS[question].opening;
    const examples = ["count", "background", "exposure"].filter((name) => given[name]);
    return { ...OMITTED, ...given, question, examples };
  }

  const isOpening = (texts) => JSON.stringify(texts) === JSON.stringify(opening(texts.question));

  /** A ratio, a unit and a rate per so many each need an exposure. */
  const needsExposure = ({ per, unit }) => per !== "1" || unit.trim() !== "";

  /** A question shows its own fields, and any other that a link has set, so that none acts unseen. */
  const isShown = (name, texts) =>
    QUESTIONS[texts.question].fields.includes(name) ||
    (name !== "background" && texts[name] !== opening(texts.question)[name]);

  const goTogether = (method, side) =>
    side === "both" || (method === "cls" ? side === "upper" : method !== "feldman-cousins");

  function readField(name, texts) {
    const text = texts[name].trim();
    if (name === "unit") return { value: text };
    if (name in CHOICES) {
      if (CHOICES[name].includes(text)) return { value: text };
      const choices = CHOICES[name].join(", ");
      return { message: `In the link, “${name}” must be one of ${choices}; got ${quoted(text)}.` };
    }
    if (name === "exposure" && texts.question === "ratio") {
      return numbers.read("expected count", text);
    }
    if (name === "exposure" && !text && needsExposure(texts)) {
      return { message: "For a rate, give the exposure: the time or population watched." };
    }
    const isOptional = name === "background" || name === "exposure";
    return numbers.read(name, text || (isOptional ? OMITTED[name] : ""));
  }

  /** For each field, a `value` and any `doubt` about it, or else a `message`. */
  function read(texts) {
    const readings = Object.fromEntries(NAMES.map((name) => [name, readField(name, texts)]));
    const { exposure, unit, method, side } = readings;
    if (exposure.unit && unit.value && exposure.unit !== unit.value) {
      unit.message = `The exposure has the unit ${quoted(exposure.unit)}, and ${quoted(unit.value)} is given too. Keep one.`;
    }
    unit.value ||= exposure.unit ?? "";
    if (method.value && side.value && !goTogether(method.value, side.value)) {
      side.message = `The method ${quoted(method.value)} has no side ${quoted(side.value)}. Change either.`;
    }
    return readings;
  }

  /** The values come first: with a background, no link can open as a rate or an SMR. */
  function questionOf(texts, named) {
    if (readField("background", texts).value !== 0) return "signal";
    if (texts.per === "expected") return "ratio";
    return Object.hasOwn(QUESTIONS, named) ? named : "rate";
  }

  /** The fields' texts, and a `doubt` about whatever was not used. Null if the hash is an anchor. */
  function fromHash(hash) {
    if (!hash.includes("=")) return null;
    // A plus sign is part of a number such as 1e+5, not a space.
    const query = new URLSearchParams(hash.slice(1).replaceAll("+", "%2B"));
    // A text field drops line breaks, which would join two numbers into one.
    const textOf = (name) =>
      query
        .getAll(name)
        .join(" or ")
        .replace(/[\r\n]/g, "; ")
        .trim();
    const given = Object.fromEntries([...query.keys()].map((name) => [name, textOf(name)]));
    if (query.size === 1 && Object.hasOwn(QUESTIONS, given.question)) {
      return { texts: opening(given.question), doubt: "" };
    }
    const texts = Object.fromEntries(NAMES.map((name) => [name, given[name] ?? OMITTED[name]]));
    texts.question = questionOf(texts, given.question);
    if (texts.question === "ratio") {
      Object.assign(texts, { per: "expected", unit: "" });
    } else if (texts.per === "expected") texts.per = "1";
    const unused = Object.keys(given).filter((name) => given[name] !== texts[name]);
    const doubt = [
      `The link’s ${unused.map((name) => quoted(`${name}=${given[name]}`)).join(", ")} was ignored.`,
      texts.question === "signal" && (given.per === "expected" || given.question === "ratio")
        ? "With a background this is a signal, not a ratio. For a ratio, choose “Observed over expected”."
        : `A link may have question, ${NAMES.join(", ")}.`,
    ];
    // With no background, CLs is the ordinary upper limit.
    if (texts.question !== "signal" && texts.method === "cls" && goTogether("cls", texts.side)) {
      Object.assign(texts, { method: "equal-tail", side: "upper" });
    }
    return { texts, doubt: unused.length ? doubt.join(" ") : "" };
  }

  function toHash(texts) {
    if (isOpening(texts)) return `#question=${texts.question}`;
    const isNeeded = (name) =>
      ["count", "level", "exposure", "method"].includes(name) || texts[name] !== OMITTED[name];
    const query = new URLSearchParams(
      NAMES.filter(isNeeded).map((name) => [name, texts[name].trim()]),
    );
    if (questionOf(texts) !== texts.question) query.set("question", texts.question);
    return `#${String(query).replaceAll("+", "%20")}`;
  }

  return {
    NAMES,
    QUESTIONS,
    opening,
    isOpening,
    needsExposure,
    isShown,
    goTogether,
    read,
    fromHash,
    toHash,
  };
})();
