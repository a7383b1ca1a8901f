// Section 4.5: as the background rises, the conflict mass grows and the interval collapses.
(() => {
  const { fixed, scale } = Live;
  const METHOD = "score-balanced";
  const LEVEL = 0.9;

  const figure = Live.figure("conflict", draw);
  const background = figure.slider("background", (value) => fixed(value, 2));
  const count = figure.slider("count", String);
  const LARGEST_MEAN = Number(background.input.max);
  let x;

  /** The bars move over the whole chart, so their names are kept under it. */
  function drawKey(chart, style, left, name) {
    chart.line(`key ${style}`, left, chart.height - 8, left + 14, chart.height - 8);
    chart.text(`strong ${style}`, left + 20, chart.height - 4, name, "start");
  }

  function drawChart(mass, ends) {
    const chart = Live.blank(figure.part("chart"));
    x = scale([0, LARGEST_MEAN], [32, chart.width - 12]);
    const y = scale([0, 1], [chart.height - 66, 46]);
    const floor = background.value();
    const [wall, middle] = [x(floor), x(LARGEST_MEAN / 2)];
    const trace = (from, to) => IM.trace(METHOD, count.value(), 0, from, to);
    chart.box("ruled-out", x(0), y(1), wall, y(0));
    chart.leftAxis(x, y, "", [0, 0.5, 1]);
    chart.text("", 2, 14, "plausibility", "start");
    chart.bottomAxis(x, y(0), "mean = background + signal");
    chart.line("guide", x(0), y(1 - LEVEL), x.end, y(1 - LEVEL));
    chart.text("tick", x(0) - 8, y(1 - LEVEL) + 4, fixed(1 - LEVEL, 1), "end");
    if (floor > 0) chart.curve("faded", trace(0, floor), x, y);
    if (floor < LARGEST_MEAN) {
      const possible = trace(floor, LARGEST_MEAN);
      chart.areaUnder(METHOD, possible, x, y);
      chart.curve(METHOD, possible, x, y);
    }
    if (wall - x(0) > 64)
      chart.text("note", Math.min(wall - 34, x(count.value()) + 34), y(0) - 6, "ruled out");
    chart.line("rule wall", wall, y(0), wall, y(1) - 10);
    chart.text("strong", Live.clamp(wall, 46, chart.width - 46), y(1) - 15, "background");
    if (mass > 0) {
      chart.line("bar conflict", wall, y(1 - mass), wall, y(1));
      chart.dot(`point ${METHOD}`, wall, y(1), 5);
      drawKey(chart, "conflict", middle + 5, "conflict mass");
    }
    const [left, right] = ends.map((signal) => x(signal + floor));
    chart.line(`bar interval ${METHOD}`, left, y(1 - LEVEL), right, y(1 - LEVEL));
    if (left === right) chart.dot(`point ${METHOD}`, left, y(1 - LEVEL), 6);
    drawKey(chart, METHOD, middle - 110, "90% interval");
    chart.dot("handle wall", wall, y(0), 6.5);
  }

  function draw() {
    const problem = [count.value(), background.value()];
    const mass = IM.conflict(...problem);
    const ends = IM.hull(IM.region(METHOD, ...problem, LEVEL));
    drawChart(mass, ends);
    figure.say(
      `A count of ${count.value()} on a background of ${fixed(background.value(), 2)}`,
      mass > 0
        ? `has a conflict mass of ${fixed(mass, 4)}, which lands on signal 0.`
        : "has no conflict: the top of the curve is still possible.",
      ends[1] > 0
        ? `The 90% interval for the signal is ${ends.map((end) => (end ? fixed(end, 4) : 0)).join(" to ")}.`
        : "The 90% interval has shrunk to the single point 0. This is a collapse, and we come " +
            "back to it later in the chapter.",
    );
  }

  Live.drag(figure.part("chart"), (left) => background.move(x.invert(left)));
  draw();
})();
