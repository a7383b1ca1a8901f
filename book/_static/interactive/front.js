// The front page: a count, its plausibility curve, and the interval that a cut gives.
(() => {
  const { fixed, scale } = Live;
  const METHOD = "score-balanced";
  const LEVEL = 0.9;
  const LARGEST_MEAN = 22;

  const figure = Live.figure("front", draw);
  const count = figure.slider("count", String);
  let x;

  function draw() {
    const seen = count.value();
    const chart = Live.blank(figure.part("chart"));
    x = scale([0, LARGEST_MEAN], [32, chart.width - 12]);
    const y = scale([0, 1], [chart.height - 44, 28]);
    const cut = y(1 - LEVEL);
    const pieces = IM.trace(METHOD, seen, 0, 0, LARGEST_MEAN);
    const ends = IM.hull(IM.region(METHOD, seen, 0, LEVEL));
    const [left, right] = ends.map(x);
    const interval = ends.map((end) => (end ? fixed(end, 2) : 0)).join(" to ");
    chart.leftAxis(x, y, "plausibility", [0, 0.5, 1]);
    chart.bottomAxis(x, y(0), "true mean count");
    chart.line("guide", x(0), cut, x.end, cut);
    chart.text("tick", x(0) - 8, cut + 2, fixed(1 - LEVEL, 1), "end");
    chart.areaUnder(METHOD, pieces, x, y);
    chart.curve(METHOD, pieces, x, y);
    chart.line(`bar interval ${METHOD}`, left, cut, right, cut);
    chart.dot("handle wall", x(seen), y(0), 6);
    // The label stands beside the bar, or over it if the curve leaves room, or else above the chart.
    const isBeside = right - left <= 175 && x.end - right >= 95;
    if (isBeside || right - left > 175) {
      const [at, anchor] = isBeside ? [right + 8, "start"] : [x(seen + 0.6), "middle"];
      chart.text("strong set", at, cut - 27, "90% interval", anchor);
      chart.text("strong set ends", at, cut - 11, interval, anchor);
    } else chart.text("strong set", x.end, y.end - 13, `90% interval: ${interval}`, "end");
    figure.say(`For a count of ${seen}, the 90% interval for the mean is ${interval}.`);
  }

  Live.drag(figure.part("chart"), (left) => count.move(x.invert(left)));
  draw();
})();
