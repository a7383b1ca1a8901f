// Section 4.3: the ranking at each mean gives one point of the plausibility curve.
(() => {
  const { fixed, scale } = Live;
  const METHOD = "score-balanced";
  const COUNT = 4;
  const LEVEL = 0.9;
  const LAST_COUNT = 19;
  const CURVE = IM.scoreBalanced(COUNT, 0);

  const figure = Live.figure("curve", draw);
  const mean = figure.slider("mean", (value) => fixed(value, 2));
  const [FIRST_MEAN, LAST_MEAN] = [mean.input.min, mean.input.max].map(Number);
  const PIECES = IM.trace(METHOD, COUNT, 0, 0, LAST_MEAN);
  const INTERVAL = IM.hull(IM.region(METHOD, COUNT, 0, LEVEL));
  let x;

  function drawCounts(order) {
    const chart = Live.blank(figure.part("counts"));
    const along = scale([-0.5, LAST_COUNT + 0.5], [32, chart.width - 12]);
    const y = scale([0, 0.4], [chart.height - 44, 28]);
    const observedRank = order.indexOf(COUNT) + 1;
    const narrow = along(1) - along(0) < 20;
    chart.leftAxis(along, y, "probability, with rank", [0, 0.2, 0.4]);
    for (const count of IM.range(0, LAST_COUNT)) {
      const rank = order.indexOf(count) + 1 || Infinity;
      const style = rank < observedRank ? "ahead" : "summed";
      const top = y(IM.pmf(count, mean.value()));
      // The tails' bars are too low to see, so their columns are shaded too.
      chart.box(`column ${style}`, along(count - 0.5), y.end, along(count + 0.5), y(0));
      const weight = count === COUNT ? `${style} observed` : style;
      chart.box(`weight ${weight}`, along(count - 0.4), top, along(count + 0.4), y(0), 1.5);
      if (rank <= Math.max(observedRank + 1, 9)) {
        const emphasis = count === COUNT ? "strong set" : "tick";
        chart.text(`rank ${emphasis} ${narrow ? "small" : ""}`, along(count), top - 5, rank);
      }
    }
    const labelled = IM.range(0, LAST_COUNT).filter((count) => !narrow || count % 2 === 0);
    chart.bottomAxis(along, y(0), "count", labelled);
    chart.dot("ring set", along(COUNT), y(0) + 14.5, 9.5);
    chart.text("strong set", along(COUNT), y(0) + 37, "observed");
    chart.text("strong set", along.end - 6, y.end + 17, "blue: added up", "end");
  }

  function drawCurve(plausibility) {
    const chart = Live.blank(figure.part("chart"));
    x = scale([0, LAST_MEAN], [32, chart.width - 12]);
    const y = scale([0, 1], [chart.height - 44, 32]);
    chart.leftAxis(x, y, "plausibility", [0, 0.5, 1]);
    chart.bottomAxis(x, y(0), "mean");
    const cut = y(1 - LEVEL);
    chart.line("guide", x(0), cut, x.end, cut);
    chart.text("tick", x(0) - 8, cut + 3, fixed(1 - LEVEL, 1), "end");
    chart.curve(METHOD, PIECES, x, y);
    chart.line(`bar interval ${METHOD}`, x(INTERVAL[0]), cut, x(INTERVAL[1]), cut);
    chart.text("strong set", x(COUNT + 0.5), cut - 10, "90% interval");
    const [left, top] = [x(mean.value()), y(plausibility)];
    chart.line("guide", left, y(0), left, top);
    chart.dot("handle wall", left, top, 6.5);
    chart.text("strong", x.end, y.end - 13, `${fixed(plausibility, 4)} at this mean`, "end");
  }

  function whatIsSummed(flank, plausibility) {
    if (Math.abs(flank - COUNT) === 1) return "Every count is summed, so the plausibility is 1.";
    const [low, high] = [Math.min(flank, COUNT), Math.max(flank, COUNT)];
    const lower = low < 0 ? "" : `${low ? `${low} or less` : "0"}, and `;
    return (
      `The sum takes ${COUNT} and all ranked after it: the counts ${lower}${high} or more. ` +
      `That gives a plausibility of ${fixed(plausibility, 4)}.`
    );
  }

  function nextJump(flank) {
    const other = flank + 1 === COUNT ? COUNT + 1 : flank < COUNT ? flank + 1 : flank;
    const at = fixed(CURVE.breakWith(other), 3);
    return other < COUNT
      ? `At mean ${at}, count ${other} falls behind ${COUNT} and the curve jumps up.`
      : `At mean ${at}, count ${other} overtakes ${COUNT} and the curve jumps down.`;
  }

  function draw() {
    const value = mean.value();
    const order = IM.algorithmSteps(value, LAST_COUNT + 1).map(({ taken }) => taken.count);
    const [flank, plausibility] = [CURVE.flank(value), CURVE.plausibility(value)];
    drawCounts(order);
    drawCurve(plausibility);
    sweep.textContent = figure.isPlaying() ? "Stop" : "Sweep";
    figure.say(
      `At mean ${fixed(value, 2)}, count ${COUNT} has rank ${order.indexOf(COUNT) + 1}.`,
      whatIsSummed(flank, plausibility),
      nextJump(flank),
    );
  }

  const sweep = figure.button("sweep", () => {
    if (figure.isPlaying()) return mean.move(mean.value());
    figure.animate(12, (share) => mean.show(FIRST_MEAN + share * (LAST_MEAN - FIRST_MEAN)));
  });
  Live.drag(figure.part("chart"), (left) => mean.move(x.invert(left)));
  draw();
})();
