// Section 2: the central random set, the means that it picks out, and belief as a share of sets.
(() => {
  const { fixed, scale } = Live;
  const COUNT = 4;
  const LARGEST_MEAN = 12;
  const MOST_SETS = 2000;
  const SEED = 12070105;

  const meansOf = (length) => IM.candidates(COUNT, 0.5 - length / 2, 0.5 + length / 2);
  // The band is steep at both ends, so the points crowd there.
  const BAND = IM.range(0, 160)
    .map((i) => (1 - Math.cos((Math.PI * i) / 160)) / 2)
    .map((u) => [u, ...IM.candidates(COUNT, u)]);

  const figure = Live.figure("random-set", draw);
  const length = figure.slider("length", (value) => fixed(value, 2), stretchTo);
  const bound = figure.slider("bound", (value) => `mean > ${value}`);
  let [current, drawn, random] = [length.value(), [], SEED];
  let u;
  let y;

  function stretchTo(value) {
    current = value;
  }

  function drawSetsUntil(total) {
    while (drawn.length < Math.min(total, MOST_SETS)) {
      // Park and Miller's generator: every reader sees the same sets.
      random = (random * 48271) % 2147483647;
      current = random / 2147483647;
      drawn.push(meansOf(current));
    }
    length.show(current);
  }

  function verdict([lowest, highest]) {
    if (lowest > bound.value()) return "inside";
    return highest > bound.value() ? "across" : "outside";
  }

  const heightOf = (mean) => y(Math.min(mean, LARGEST_MEAN));

  function drawBand(chart, style, rows) {
    const edge = (side) => rows.map((row) => [u(row[0]), heightOf(row[side])]);
    chart.path(style, [...edge(1), ...edge(2).reverse()]);
  }

  function drawSet(chart, means) {
    const ends = [0.5 - current / 2, 0.5 + current / 2];
    const [first, last] = ends.map((end) => [end, ...IM.candidates(COUNT, end)]);
    drawBand(chart, "band", BAND);
    const between = BAND.filter(([at]) => ends[0] < at && at < ends[1]);
    drawBand(chart, "band chosen", [first, ...between, last]);
    ends.forEach((end, side) => {
      const corner = [u(end), heightOf(means[side])];
      chart.path("guide", [[u(end), y(0)], corner, [u(0), corner[1]]]);
    });
    chart.line(`bar means ${verdict(means)}`, u(0), heightOf(means[0]), u(0), heightOf(means[1]));
    chart.line("bar set", u(ends[0]), y(0), u(ends[1]), y(0));
    for (const end of ends) chart.dot("handle set", u(end), y(0), 6.5);
    chart.text("strong set", u(0.5), y(0) - 11, "random set");
    const top = Math.max(heightOf(means[1]) - 6, y.end + 36);
    chart.text("strong", u(0) + 9, top, "combined set", "start");
    const isClear = u(0.88) - u(0) > 165 || Math.abs(top - y(8.9)) > 14;
    if (isClear) chart.text("note", u(0.88), y(8.9), "candidates", "end");
  }

  /** The drawn sets' means, shortest first, so that each colour's width is its share. */
  function drawPile(chart, left, right) {
    const sorted = [...drawn].sort((a, b) => b[0] - a[0]);
    const x = scale([0, Math.max(sorted.length, 12)], [left, right]);
    const thickness = x(1) - x(0) > 4 ? 0.7 : 1;
    for (const style of ["inside", "across", "outside"]) {
      const strips = sorted.flatMap((means, i) => {
        const [low, high] = means.map(heightOf);
        const [start, end] = [x(i), x(i + thickness)];
        const corners = [
          [start, low],
          [end, low],
          [end, high],
          [start, high],
        ];
        return verdict(means) === style ? [corners] : [];
      });
      chart.path(`pile ${style}`, ...strips);
    }
    chart.line("axis", left, y(0), right, y(0));
    if (!drawn.length) {
      chart.text("note", (left + right) / 2, y(7.2), "draws");
      chart.text("note", (left + right) / 2, y(7.2) + 15, "gather here");
    }
    chart.text("tick", (left + right) / 2, y(0) + 19, `${drawn.length} drawn`);
    if (drawn.length > 1) chart.text("tick", (left + right) / 2, y(0) + 37, "shortest first");
  }

  /** The dot, where the band's lower edge enters the assertion. */
  function drawCrossing(chart, cut) {
    const below = IM.range(0, COUNT - 1).map((count) => IM.pmf(count, bound.value()));
    const left = u(below.reduce((rest, chance) => rest - chance, 1));
    chart.line("drop", left, cut, left, y(0));
    chart.dot("point crossing", left, cut, 5);
  }

  function drawChart(means) {
    const chart = Live.blank(figure.part("chart"));
    const right = chart.width - 4;
    u = scale([0, 1], [32, 0.7 * chart.width - 14]);
    y = scale([0, LARGEST_MEAN], [chart.height - 44, 28]);
    const cut = y(bound.value());
    chart.box("wash inside", u(0), y.end, right, cut);
    chart.leftAxis({ start: u(0), end: right }, y, "mean", [0, 2, 4, 6, 8, 10, 12]);
    chart.bottomAxis(u, y(0), "u", [0, 0.25, 0.5, 0.75, 1]);
    drawPile(chart, u(1) + 20, right);
    drawSet(chart, means);
    chart.line("rule inside", u(0), cut, right, cut);
    drawCrossing(chart, cut);
    chart.text(
      "strong inside",
      u(0) + 12,
      y.end + 18,
      `assertion: mean > ${bound.value()}`,
      "start",
    );
    Object.assign(figure.part("grip").style, { left: `${u(1)}px`, top: `${cut}px` });
  }

  function drawMeters(inside, touching, exact) {
    const chart = Live.blank(figure.part("meters"));
    const x = scale([0, 1], [2, chart.width - 2]);
    const share = (sets) => sets / Math.max(drawn.length, 1);
    const rows = [
      ["Belief", "proving", inside, exact.belief],
      ["Plausibility", "not refuting", touching, exact.plausibility],
    ];
    rows.forEach(([name, meaning, sets, value], row) => {
      const top = 26 + 50 * row;
      chart.text("", x(0), top - 9, `${name}: draws ${meaning}`, "start");
      chart.text("tick", x(1), top - 9, `exact ${fixed(value, 4)}`, "end");
      chart.box("track", x(0), top, x(1), top + 14, 3);
      if (row) chart.box("fill across", x(0), top, x(share(sets)), top + 14, 3);
      chart.box("fill inside", x(0), top, x(share(inside)), top + 14, 3);
      chart.line("mark", x(value), top - 4, x(value), top + 18);
    });
  }

  function draw() {
    const means = meansOf(current);
    const exact = IM.centralEvidence(COUNT, bound.value());
    const inside = drawn.filter((set) => verdict(set) === "inside").length;
    const touching = drawn.filter((set) => verdict(set) !== "outside").length;
    drawChart(means);
    drawMeters(inside, touching, exact);
    const [lowest, highest] = means.map((mean) => (mean < Infinity ? fixed(mean, 2) : "infinity"));
    const meaning = {
      inside: `All are above ${bound.value()}, so this draw proves the assertion.`,
      across: `Only some are above ${bound.value()}, so this draw leaves the question open.`,
      outside: `None is above ${bound.value()}, so this draw refutes the assertion.`,
    };
    figure.say(
      `The combined set holds the means from ${lowest} to ${highest}.`,
      meaning[verdict(means)],
      drawn.length &&
        `Draws: ${drawn.length}, with ${inside} proving it and ${drawn.length - touching} refuting it.`,
      drawn.length === MOST_SETS && "Clear them to draw more.",
      `Over all possible draws, belief is ${fixed(exact.belief, 4)}`,
      `and plausibility is ${fixed(exact.plausibility, 4)}.`,
    );
  }

  figure.button("one", () => {
    drawSetsUntil(drawn.length + 1);
    draw();
  });
  figure.button("many", () => {
    const before = drawn.length;
    figure.animate(2.5, (share) => drawSetsUntil(before + Math.ceil(200 * share ** 2)));
  });
  figure.button("clear", () => {
    figure.stop();
    [drawn, random] = [[], SEED];
    draw();
  });
  Live.drag(figure.part("chart"), (x) => {
    if (x < u(1) + 20) length.move(Math.abs(2 * u.invert(x) - 1));
  });
  Live.drag(figure.part("grip"), (_, top) => bound.move(y.invert(top)), figure.part("chart"));
  draw();
})();
