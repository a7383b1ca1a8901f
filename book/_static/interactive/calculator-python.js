// A Python program that prints each number of the calculator's answer.
Calculator.python = (answer, installation) => {
  const { problem, interval, conflict, search, pValue } = answer;
  const { question, count, background, level, exposure, method, per, side } = problem;
  const { inverse, sigmas, expected, cls } = Calculator.words.phrases(answer);
  const written = exposure >= 1e9 ? exposure.toExponential() : exposure;
  const scaled = ["1", "expected"].includes(per) ? written : `${written} / ${per}`;
  const scale = question === "ratio" ? "expected" : "exposure";
  const sided = side === "both" ? "" : `, side="${side}"`;
  const curve = method === "feldman-cousins" ? "feldman-cousins-raw" : method;
  const lines = [
    "# The imlib on PyPI is an unrelated package. To install this one, see",
    `# ${installation}`,
    expected && "import warnings",
    "import imlib",
    search && "from scipy import stats",
    "",
    search
      ? `count, b, exposure = ${count}, ${background}, ${scaled}`
      : `count, ${scale} = ${count}, ${scaled}`,
    `chosen = dict(level=${level}, ${search ? "background=b, " : ""}method="${method}"${sided})`,
    "",
    "lower, upper = imlib.interval(count, **chosen)",
    `print("interval", lower / ${scale}, upper / ${scale})`,
    inverse &&
      interval[1] < Infinity &&
      `print("exposure per event, at least", ${written} / upper)`,
    inverse && interval[0] > 0 && `print("exposure per event, at most", ${written} / lower)`,
    pValue !== null &&
      `print("p-value", imlib.plausibility(count, 1, exposure=expected, method="${curve}"${sided}))`,
    sigmas && 'print("significance", imlib.significance(count, background=b))',
    search && 'print("p-value", stats.poisson.sf(count - 1, b))',
    expected && "likely = stats.poisson.ppf(stats.norm.cdf([-1, 0, 1]), b)",
    expected && "# These counts are not yours, so a collapse at one of them is no cause for alarm.",
    expected && 'with warnings.catch_warnings(action="ignore", category=imlib.ConflictWarning):',
    expected && '    print("expected limit", imlib.interval(likely, **chosen).upper / exposure)',
    expected && 'print("sensitivity", imlib.expected_interval(0, **chosen).upper / exposure)',
    cls && `cls = dict(level=${level}, background=b, method="cls")`,
    cls && 'print("CLs limit", imlib.interval(count, **cls).upper / exposure)',
    cls && 'print("CLs sensitivity", imlib.expected_interval(0, **cls).upper / exposure)',
    method === "score-balanced" &&
      conflict > 0 &&
      'print("conflict mass", imlib.conflict(count, b))',
  ];
  return lines.filter((line) => typeof line === "string").join("\n");
};
