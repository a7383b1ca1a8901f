// The calculator's answer in words: its numbers and their labels, and the text to report.
Calculator.words = (() => {
  const { tidy } = Live;
  const METHODS = {
    "score-balanced": ["score-balanced", "Martin, Ermini Leaf and Liu 2012"],
    "equal-tail": ["exact", "Garwood 1936"],
    "mid-p": ["mid-p", "Lancaster 1961; its coverage can fall below the level"],
    "feldman-cousins": ["Feldman–Cousins", "Feldman and Cousins 1998"],
    cls: ["CLs", "Read 2002"],
  };
  const magnitude = (value) => Math.floor(Math.log10(value));
  const raised = (power) => power.replace(/./g, (sign) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[sign] ?? "⁻");
  const joined = (...phrases) => phrases.filter(Boolean).join(" ");

  function significant(value, digits = 3) {
    if (value === 0) return "0";
    const rounded = Number(value.toPrecision(digits));
    if (rounded < 1e-4 || rounded >= 1e7) return value.toExponential(digits - 1).replace("e+", "e");
    return value.toFixed(Math.max(digits - 1 - magnitude(rounded), 0));
  }

  /** Three significant digits, and more where it takes more to give two of a `width`. */
  const within = (width, value) =>
    significant(value, width ? Live.clamp(magnitude(value) - magnitude(width) + 2, 3, 15) : 3);

  function span([lower, upper], divisor) {
    if (upper === 0) return "0 only";
    if (upper === Infinity) return `${significant(lower / divisor)} or more`;
    const width = (upper - lower) / divisor;
    return [lower, upper].map((end) => within(width, end / divisor)).join(" to ");
  }

  const mass = (value) => (value >= 0.9995 ? "above 0.999" : significant(value));

  function pText(p) {
    if (p < 1e-300) return "p < 1e-300";
    return p > 0.99 ? "p > 0.99" : `p = ${significant(p, 2)}`;
  }

  /** "hour" for "hours". A plural that is not plainly regular is left unnamed. */
  function singular(unit) {
    const one = unit.replace(/(?<=\p{L}{2})(?<![sui]|[sxzhio]e)s$/u, "");
    return !one || /\p{L}{2}s\b|people|men\b|children|feet/iu.test(one) ? "unit of exposure" : one;
  }

  /** What is being estimated, and its unit. */
  function quantity({ question, exposure, per, unit }) {
    if (question === "ratio") return { noun: "ratio", unit: "" };
    if (exposure === 1 && per === "1" && !unit) {
      return { noun: question === "rate" ? "mean count" : "signal", unit: "events" };
    }
    const many = `${Number(per).toLocaleString("en")} ${unit || "units of exposure"}`;
    return { noun: question, unit: `per ${per === "1" ? singular(unit) : many}` };
  }

  /** Whether a rate may be one of failures: not of people, nor per so many of anything but hours. */
  const mayBeFailures = ({ per, unit }) =>
    !/person|people|patient|popul|inhabit|resident|birth|men\b|child|^py/i.test(unit) &&
    (per === "1" || /hour|\b(h|hrs?)\b/i.test(unit));

  /** The inverse of a rate. Its lower end comes from the rate's upper one. */
  function perEvent({ problem, interval }) {
    const { count, exposure, unit } = problem;
    const [most, least] = interval.map((end) => exposure / end);
    const estimate = count ? exposure / count : 0;
    const width = Math.abs(least && most < Infinity ? most - least : (least || most) - estimate);
    const shown = (value) => within(width, value);
    const ends = [
      least > 0 && `at least ${shown(least)}`,
      most < Infinity && `at most ${shown(most)}`,
    ];
    const bounds = ends.every(Boolean) ? `${shown(least)} to ${shown(most)}` : joined(...ends);
    if (!bounds || least === Infinity) return null;
    return { bounds: joined(bounds, unit), estimate: count && joined(shown(estimate), unit) };
  }

  /** Each number of the answer as text, and the words that say what it is. */
  function phrases(answer) {
    const { problem, divisor, estimate, interval, side, search } = answer;
    const { noun, unit } = quantity(problem);
    const [lower, upper] = interval;
    const limit = side === "lower" ? lower : upper;
    const limitText = (end) => within(Math.abs(end - estimate) / divisor, end / divisor);
    const width = Math.abs(side === "both" ? upper - lower : limit - estimate) / divisor;
    const isCount = divisor === 1 && !problem.background;
    const [low, median, high] = (search.expected ?? []).map((end) => significant(end / divisor));
    return {
      noun,
      unit,
      percent: `${tidy(100 * problem.level)}%`,
      method: METHODS[problem.method][0],
      sides: side === "both" ? "two-sided" : "one-sided",
      kind: side === "both" ? "confidence interval for" : `${side} limit on`,
      result: side === "both" ? span(interval, divisor) : limitText(limit),
      estimate: isCount ? String(estimate) : within(width, estimate / divisor),
      inverse: noun === "rate" && perEvent(answer),
      // A count just above the background can still be under its median.
      sigmas: search.sigmas >= 0.005 && `${search.sigmas.toFixed(2)}σ`,
      cls: search.cls && {
        limit: limitText(search.cls.limit),
        sensitivity: significant(search.cls.sensitivity / divisor),
      },
      ...(median && {
        expected: median,
        band: `±1σ: ${low} to ${high}`,
        sensitivity: significant(search.sensitivity / divisor),
      }),
    };
  }

  function headline(answer) {
    const { percent, method, kind, noun, result, unit, estimate } = phrases(answer);
    const fate = { full: ": collapsed", near: ": nearly collapsed" }[answer.collapse] ?? "";
    const label = `${percent} ${method} ${kind} the ${noun}${fate}`;
    return { label, interval: result, unit: answer.collapse === "full" ? "" : unit, estimate };
  }

  /** Which of the data are not the reader's own. */
  function example({ question, examples = [] }) {
    const ofRatio = { count: "observed count", exposure: "expected count" };
    const names = examples.map((name) => (question === "ratio" ? ofRatio[name] : name));
    const are = names.length > 1 ? "are examples" : "is an example";
    return names.length ? `The ${names.join(" and ")} ${are}. Type your own.` : "";
  }

  /** The lines under the headline: a key, a name and its gloss, and a value and its gloss. */
  function rows(answer) {
    const { problem, search, pValue } = answer;
    const text = phrases(answer);
    const { inverse, unit } = text;
    const limit = `${text.method} ${problem.method === "cls" ? "limit" : "upper end"}, with no signal`;
    return [
      inverse && [
        "per-event",
        "Exposure per event",
        mayBeFailures(problem) && "for failures, the MTBF",
        inverse.bounds,
        inverse.estimate && `estimate ${inverse.estimate}`,
      ],
      pValue !== null && [
        "p-value",
        "Test of a ratio of 1",
        `${text.sides}, ${text.method}`,
        pText(pValue),
      ],
      search && [
        "significance",
        "Significance",
        "one-sided, against the background alone",
        text.sigmas || "none",
        pText(search.pValue),
      ],
      text.expected && ["expected", "Expected limit", `median ${limit}`, text.expected, text.band],
      text.expected && ["sensitivity", "Sensitivity", `mean ${limit}`, text.sensitivity, unit],
      text.cls && [
        "cls",
        "CLs upper limit",
        `one-sided, ${text.percent}`,
        text.cls.limit,
        `${unit}; sensitivity ${text.cls.sensitivity}`,
      ],
    ].filter(Boolean);
  }

  /** imlib's ConflictWarning, in words that serve both the page and the text to report. */
  function warnings({ problem, collapse, isTooLow }) {
    const { count, background } = problem;
    const cause = background ? "count is so low for the background" : "level is so low";
    const fate = collapse === "full" ? "collapses to 0" : "nearly collapses to 0";
    return {
      collapse: collapse && `The ${cause} that the interval ${fate}, and is not a measurement.`,
      "too-low":
        isTooLow &&
        `A background of ${tidy(background)} can hardly give so low a count (${pText(Poisson.atMost(count, background))}), so it must be checked before this result is used.`,
    };
  }

  function observation({ question, count, background, exposure, unit }, text) {
    const seen = `We observed ${count} ${count === 1 ? "event" : "events"}`;
    if (question === "ratio") {
      return `${seen} against ${tidy(exposure)} expected, a ratio of ${text.estimate}.`;
    }
    const where = joined(
      seen,
      text.unit !== "events" && joined(`in an exposure of ${tidy(exposure)}`, unit),
      question === "signal" &&
        (background ? `on a known background of ${tidy(background)}` : "with no background"),
    );
    // With nothing to subtract or divide by, the estimate would only repeat the count.
    const isNews = count > background && (background > 0 || text.unit !== "events");
    return isNews
      ? `${where}, giving an estimated ${text.noun} of ${text.estimate} ${text.unit}.`
      : `${where}.`;
  }

  function sentence(answer) {
    const { problem, collapse, search, pValue } = answer;
    const text = phrases(answer);
    const { percent, noun, sides, inverse } = text;
    const withUnit = (number) => joined(number, noun !== "mean count" && text.unit);
    const claim = (name) => `${sides} ${percent} ${name} ${text.kind} the ${noun}`;
    const [name, source] = METHODS[problem.method];
    const warned = warnings(answer);
    const sensitivity = (method, value) =>
      `The ${method} sensitivity (the mean upper end with no signal) is ${withUnit(value)}.`;
    const report = joined(
      observation(problem, text),
      warned["too-low"],
      problem.level <= 0.1 &&
        `The level of ${percent} must be checked: ${problem.meant}% may be meant.`,
      collapse
        ? warned.collapse.replace("interval", `${claim(name)} (${source})`)
        : `The ${claim(name)} is ${withUnit(text.result)} (${source}).`,
      collapse &&
        text.cls &&
        `The one-sided ${percent} CLs upper limit is ${withUnit(text.cls.limit)} (${METHODS.cls[1]}). ${sensitivity("CLs", text.cls.sensitivity)}`,
      text.expected && sensitivity(name, text.sensitivity),
      text.expected &&
        problem.method === "cls" &&
        `The median expected limit is ${withUnit(text.expected)} (${text.band}).`,
      inverse &&
        mayBeFailures(problem) &&
        `At the same level, the mean exposure per event is ${inverse.bounds}${inverse.estimate ? ` (estimate ${inverse.estimate})` : ""}.`,
      pValue !== null && `The ${sides} ${name} test of a ratio of 1 gives ${pText(pValue)}.`,
      text.sigmas &&
        problem.count > problem.background &&
        `The one-sided significance of the excess is ${text.sigmas} (${pText(search.pValue)}).`,
      problem.question === "ratio"
        ? "This assumes a Poisson count, an exposure fixed in advance, and no error in the expected count."
        : "This assumes a Poisson count and an exposure fixed in advance.",
    );
    return report.replace(/(?<=\d)e(-?\d+)/g, (_, power) => ` × 10${raised(power)}`);
  }

  return { span, mass, quantity, phrases, headline, example, rows, warnings, sentence };
})();
