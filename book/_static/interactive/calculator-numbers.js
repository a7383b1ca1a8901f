// The calculator's numbers, read from the reader's text.
globalThis.Calculator = {};
Calculator.numbers = (() => {
  const SIGMA_LEVELS = { 1: 0.6827, 2: 0.9545, 3: 0.9973, 4: 0.99993666, 5: 0.9999994267 };
  const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
  const GROUPED = /^([1-9]\d{0,2}([\p{Zs}'’_,.])\d{3}(?:\2\d{3})*)(?!\2)([.,]\d*)?$/u;
  const THOUSANDS_OR_DECIMAL = /^[1-9]\d{0,2}[.,]\d{3}$/;
  const UNFINISHED = /^(0*[.,]?0*|[\d.,]+e[+-]?|\d[\d '’_,.]*[ '’_,.]\d{0,2})$/i;
  const POWER_OF_TEN = /^(?:(.+?)\s*[x×*·]\s*)?10(?:(?:\^|\*\*)([+−-]?\d+)|(⁻?[⁰¹²³⁴-⁹]+))$/i;
  // A unit has no digit but in a power, so that "2x3" and "1 h 30" are not taken for one.
  const WITH_UNIT = /^(.*?[\d⁰¹²³⁴-⁹])\s*(\p{L}(?:\D|(?<=\^-?)\d)*)$/u;
  const PART_OF_A_NUMBER = /^[eExXkKMB](?!\p{L})/u;
  const MULTIPLIER =
    /^([mbt]n|[mb]ln|mio|mrd|[mb]ill?|(m|b|tr)illi[oóa]\p{L}*|thou|(thousand|hundred|dozen|lakh|lac|crore)s?)(?!\p{L})/iu;
  // Metres, months and barns are units too, so these are only doubted. With a power they are plain.
  const UNIT_OR_MULTIPLIER = /^[mb](?![\p{L}\p{No}^⁻])/u;

  const POSITIVE = {
    wording: "a positive number",
    holds: (value) => value >= 1e-100 && value <= 1e100,
    advice(value) {
      if (Number.isNaN(value))
        return "Write one number, all in digits: 2500000 or 2.5e6 for 2.5 million.";
      return value > 0 && "The calculator goes from 1e-100 to 1e100.";
    },
  };
  const RULES = {
    count: {
      wording: "a whole number from 0 to 100 000",
      holds: (value) => Number.isInteger(value) && value >= 0 && value <= 1e5,
      advice(value) {
        if (value > 1e5 && value <= 1e9) return "For larger counts, use imlib in Python.";
        return value > 0 && value < 1e5 && "Give the raw count, neither weighted nor reduced.";
      },
    },
    background: {
      wording: "a number from 0 to 1 000 000",
      holds: (value) => value >= 0 && value <= 1e6,
      advice: (value) => value > 1e6 && value <= 1e9 && "For larger ones, use imlib in Python.",
    },
    level: {
      wording: "between 0 and 1, or a percentage",
      holds: (value) => value >= 1e-6 && value <= 1 - 1e-12,
      advice(value, isPercent) {
        if (value > 0 && value < 1) return "The calculator goes from 1e-6 to 1 − 1e-12.";
        const level = !isPercent && SIGMA_LEVELS[value];
        return level && `For ${value} sigma on two sides, type ${level}.`;
      },
    },
    exposure: POSITIVE,
    "expected count": POSITIVE,
  };

  const quoted = (text) => `“${text.length > 24 ? `${text.slice(0, 24)}…` : text}”`;
  const hundredth = (value) => Number((value / 100).toPrecision(15));

  /** NaN for anything but a plain number. Some keypads offer only a comma for the point. */
  function numberIn(text, isWhole) {
    const [, factor = "1", typed, raised] = POWER_OF_TEN.exec(text) ?? [];
    const power = (typed ?? raised)?.normalize("NFKC").replace("−", "-");
    if (power) return Number(`${numberIn(factor, false)}e${power}`);
    const [, thousands, , fraction = ""] = GROUPED.exec(text) ?? [];
    let plain = thousands ? thousands.replace(/\D/g, "") + fraction : text;
    if (THOUSANDS_OR_DECIMAL.test(text)) {
      if (text.includes(".")) plain = text;
      else if (!isWhole) return Number.NaN;
    }
    plain = plain.replace(",", ".");
    // Adding zero turns -0 into 0.
    return DECIMAL.test(plain) ? Number(plain) + 0 : Number.NaN;
  }

  /** For a level under a half, the percentage that may have been `meant`, and a `doubt`. */
  function doubtLevel(value, isPercent) {
    if (value >= 0.5) return {};
    // 0.95% is likelier to be a slip for 95% than for 99.05%.
    const isSlip = isPercent && value >= 0.005 && value < 0.01;
    const meant = Live.tidy(isSlip ? 1e4 * value : 100 - 100 * value);
    return {
      meant,
      doubt: `The level used is ${Live.tidy(100 * value)}%. Did you mean ${meant}%?`,
    };
  }

  /** A question about a valid value that the reader may not have meant. */
  function doubtAbout(name, text, value, unit) {
    if (UNIT_OR_MULTIPLIER.test(unit)) {
      const [word, power] = unit[0] === "m" ? ["million", 6] : ["billion", 9];
      return `The ${quoted(unit[0])} is read as a unit, so the exposure is only ${value}. If you meant ${value} ${word}, type ${Live.tidy(value * 10 ** power)}.`;
    }
    if (!THOUSANDS_OR_DECIMAL.test(text) || text.includes(",")) return "";
    const thousands = text.replace(".", "");
    return `The ${name} ${quoted(text)} is read as the decimal ${value}. If you meant ${thousands}, leave out the point.`;
  }

  function separatorAdvice(name, text) {
    if (text.includes("\t")) return "These are cells of a table. Paste one cell into each field.";
    if (name === "level" || !THOUSANDS_OR_DECIMAL.test(text)) return "";
    const [thousands, decimal] = ["", "."].map((mark) => text.replace(/\D/, mark));
    if (name !== "count") return `Type ${thousands} or ${decimal}, whichever you mean.`;
    return text === decimal && `If you meant ${thousands}, leave out the point.`;
  }

  /** An exposure's number, and any unit that follows it. */
  function splitUnit(text) {
    const [, number, unit] = WITH_UNIT.exec(text) ?? [];
    const isUnit = unit && !PART_OF_A_NUMBER.test(unit) && !MULTIPLIER.test(unit);
    return isUnit ? [number, unit] : [text, ""];
  }

  /** A `value`, with any `unit` and `doubt`, or else a `message` that says what is wrong. */
  function read(name, typed) {
    const rule = RULES[name];
    const [text, unit] = name === "exposure" ? splitUnit(typed) : [typed, ""];
    const isPercent = text.endsWith("%") && ["level", "exposure"].includes(name);
    const digits = isPercent ? text.slice(0, -1).trim() : text;
    // No level is in the thousands, so there a comma can only be the point.
    let value = numberIn(name === "level" ? digits.replace(",", ".") : digits, name === "count");
    // A phone's number pad has no percent sign.
    if (isPercent || (name === "level" && value >= 50 && value < 100)) value = hundredth(value);
    if (rule.holds(value)) {
      if (name === "level") return { value, ...doubtLevel(value, isPercent) };
      return { value, unit, doubt: doubtAbout(name, text, value, unit) };
    }
    const advice = text && (separatorAdvice(name, digits) || rule.advice(value, isPercent));
    const complaint = `The ${name} must be ${rule.wording}; got ${text ? quoted(typed) : "nothing"}.`;
    return { message: advice ? `${complaint} ${advice}` : complaint };
  }

  /** Whether a text is plainly the start of a number, as "0." is of "0.95". */
  const isUnfinished = (text) => UNFINISHED.test(text.trimStart());

  return { read, quoted, isUnfinished };
})();
