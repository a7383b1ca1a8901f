// Every number that the calculator shows. Signals are mean counts, before division by the exposure.
Calculator.solve = (() => {
  let remembered = { key: null };

  /** These do not depend on the count, and at a large background they are the slow part. */
  function withNoSignal(method, { background, level }) {
    const key = `${background} ${level}`;
    if (remembered.key !== key) remembered = { key };
    remembered[method] ??= {
      sensitivity: Limits.sensitivity(method, background, level),
      expected: Limits.expectedLimits(method, background, level),
    };
    return remembered[method];
  }

  function regionOf(method, { count, background, level, side }) {
    if (method === "cls") return [[0, Limits.clsLimit(count, background, level)]];
    if (method === "feldman-cousins") return [IM.publishedInterval(count, background, level)];
    return IM.region(method, count, background, level, side);
  }

  /** One name for each answer: an exact limit on one side is the same by all these methods. */
  function plainest(problem) {
    const { method, side, background } = problem;
    if (method === "cls") {
      return {
        ...problem,
        ...(background ? { side: "both" } : { method: "equal-tail", side: "upper" }),
      };
    }
    return side !== "both" && method !== "mid-p" ? { ...problem, method: "equal-tail" } : problem;
  }

  function compared({ question, method, side, background }) {
    const methods = new Set([method, ...Calculator.fields.QUESTIONS[question].methods]);
    if (side !== "both") return background && side === "upper" ? [method, "cls"] : [method];
    if (methods.has("feldman-cousins")) methods.add("feldman-cousins-raw");
    if (!background) methods.delete("cls");
    return [...methods];
  }

  /** The p-value for a ratio of 1. Far above every count that can be typed, it underflows. */
  function ratioTest({ count, exposure, method, side }) {
    const curve = method === "feldman-cousins" ? "feldman-cousins-raw" : method;
    return IM.plausibility(curve, count, 0, Math.min(exposure, 1e6), side);
  }

  return (asked) => {
    const problem = plainest(asked);
    const { question, count, background, level, exposure, method, per, side } = problem;
    const [regions, collapses] = [{}, {}];
    for (const name of compared(problem)) {
      regions[name] = regionOf(name, problem);
      collapses[name] = Limits.collapse(name, count, background, level, IM.hull(regions[name])[1]);
    }
    const search = background > 0 && {
      sigmas: Limits.significance(count, background),
      pValue: Poisson.atLeast(count, background),
      // A collapsed interval is not reported, so neither is what to expect of it.
      ...(side === "both" && !collapses[method] && withNoSignal(method, problem)),
      // The limit on offer beside another method's, with its own sensitivity.
      cls: method !== "cls" &&
        regions.cls && { limit: regions.cls[0][1], ...withNoSignal("cls", problem) },
    };
    return {
      problem,
      // The exposure in the units reported: a signal over this is what the reader sees.
      divisor: question === "ratio" ? exposure : exposure / Number(per),
      estimate: Math.max(count - background, 0),
      interval: IM.hull(regions[method]),
      side: method === "cls" ? "upper" : side,
      collapse: collapses[method],
      isTooLow: Limits.isTooLow(count, background),
      conflict: side === "both" ? IM.conflict(count, background) : 0,
      pValue: question === "ratio" ? ratioTest(problem) : null,
      regions,
      collapses,
      search,
    };
  };
})();
