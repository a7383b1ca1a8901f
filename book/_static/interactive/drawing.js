// What the live figures share: SVG charts drawn in pixels, sliders, dragging and animation.
globalThis.Live = (() => {
  const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
  const fixed = (value, digits) =>
    value
      .toFixed(digits)
      .replace(/^-(?=[0.]*$)/, "")
      .replace("-", "−");

  /** A number without the noise of binary arithmetic, such as 0.3 for 0.1 + 0.2. */
  function tidy(value) {
    const rounded = Number(value.toPrecision(14));
    const extreme = rounded !== 0 && (rounded < 1e-4 || rounded >= 1e9);
    return extreme ? rounded.toExponential().replace("e+", "e") : String(rounded);
  }

  function scale([from, to], [start, end]) {
    const position = (value) => start + ((value - from) / (to - from)) * (end - start);
    const invert = (pixel) => from + ((pixel - start) / (end - start)) * (to - from);
    return Object.assign(position, { from, to, start, end, invert });
  }

  /** Round values along an axis, as many as have room for their labels, and at least two. */
  function ticks({ from, to, start, end }) {
    const unit = 10 ** Math.floor(Math.log10((to - from) / 10));
    const multiples = (step) =>
      IM.range(Math.ceil(from / step - 1e-9), Math.floor(to / step + 1e-9)).map((i) => i * step);
    const widthOf = (values) => Math.max(...values.map((value) => 8 * tidy(value).length + 26));
    const fits = (values) => values.length * widthOf(values) <= end - start;
    const choices = [1, 2, 5, 10, 20, 50]
      .map((factor) => multiples(factor * unit))
      .filter((values) => values.length > 1);
    return choices.find(fits) ?? choices.at(-1);
  }

  const outline = (points) =>
    `M${points.map(([x, y]) => `${x.toFixed(2)},${y.toFixed(2)}`).join("L")}`;

  /** Drawing commands for an SVG element. The first argument of each is the shape's class. */
  function pen(parent) {
    function add(tag, style, attributes) {
      const shape = document.createElementNS("http://www.w3.org/2000/svg", tag);
      for (const [name, value] of Object.entries({ class: style, ...attributes })) {
        shape.setAttribute(name, value);
      }
      return parent.appendChild(shape);
    }
    const path = (style, ...runs) => add("path", style, { d: runs.map(outline).join("") });
    const line = (style, x1, y1, x2, y2) => add("line", style, { x1, y1, x2, y2 });
    const dot = (style, cx, cy, r) => add("circle", style, { cx, cy, r });
    const group = (style, transform = "") => pen(add("g", style, { transform }));

    function box(style, x1, y1, x2, y2, rx = 0) {
      const [x, y] = [Math.min(x1, x2), Math.min(y1, y2)];
      return add("rect", style, { x, y, width: Math.abs(x2 - x1), height: Math.abs(y2 - y1), rx });
    }

    function text(style, x, y, words, anchor = "middle") {
      const label = add("text", style, { x, y, "text-anchor": anchor });
      label.textContent = words;
      return label;
    }

    function bottomAxis(x, baseline, title, values = ticks(x)) {
      line("axis", x.start, baseline, x.end, baseline);
      for (const value of values) {
        line("axis", x(value), baseline, x(value), baseline + 4);
        text("tick x", x(value), baseline + 19, tidy(value));
      }
      if (title) text("", (x.start + x.end) / 2, baseline + 37, title);
    }

    function leftAxis(x, y, title, values) {
      for (const value of values) {
        line("grid", x.start, y(value), x.end, y(value));
        text("tick y", x.start - 8, y(value) + 4, tidy(value), "end");
      }
      text("", 2, y.end - 13, title, "start");
    }

    /** A plausibility curve from IM.trace: solid pieces, and a hairline at each jump. */
    function curve(style, pieces, x, y) {
      const runs = pieces.map((piece) => piece.map(([at, height]) => [x(at), y(height)]));
      path(`jump ${style}`, ...runs.slice(1).map((run, i) => [runs[i].at(-1), run[0]]));
      path(`curve ${style}`, ...runs);
    }

    function areaUnder(style, pieces, x, y) {
      const points = pieces.flat();
      const closed = [[points[0][0], 0], ...points, [points.at(-1)[0], 0]];
      path(
        `area ${style}`,
        closed.map(([at, height]) => [x(at), y(height)]),
      );
    }

    return { path, line, dot, group, box, text, bottomAxis, leftAxis, curve, areaUnder };
  }

  /** Empty an SVG element, and give its size and a pen for it. */
  function blank(svg) {
    svg.replaceChildren();
    return { ...pen(svg), width: svg.clientWidth, height: svg.clientHeight };
  }

  /** A new HTML element that holds these texts and elements. */
  function element(tag, ...children) {
    const node = document.createElement(tag);
    node.append(...children);
    return node;
  }

  /** A test of whether a finger is down and has not set off sideways, so may be scrolling. */
  function watchFinger(element) {
    let landed = null;
    element.addEventListener("pointerdown", (event) => {
      landed = event.pointerType === "touch" ? event : null;
    });
    element.addEventListener("pointermove", ({ x, y }) => {
      if (landed && Math.abs(x - landed.x) > Math.max(Math.abs(y - landed.y), 10)) landed = null;
    });
    // Pointer events stop when a scroll begins, but a slider follows the finger until it lifts.
    for (const type of ["touchend", "touchcancel"]) {
      element.addEventListener(type, () => {
        landed = null;
      });
    }
    return () => landed !== null;
  }

  let scrolledAt = -Infinity;
  addEventListener("scroll", ({ timeStamp }) => {
    scrolledAt = timeStamp;
  });

  /** A browser moves a range input to a finger that lands on it, even if that goes on to scroll. */
  function holdWhileScrolling(input) {
    const mayScroll = watchFinger(input);
    let [held, offered, isBraking] = [null, null, false];
    input.addEventListener("pointerdown", ({ timeStamp }) => {
      [held, offered, isBraking] = [input.value, null, timeStamp - scrolledAt < 100];
    });
    input.addEventListener("input", (event) => {
      if (!event.isTrusted || !mayScroll()) return;
      [offered, input.value] = [input.value, held];
      event.stopImmediatePropagation();
    });
    // It was a tap after all, unless it came to stop a page that was gliding.
    input.addEventListener("pointerup", () => {
      if (!mayScroll() || offered === null || isBraking) return;
      input.value = offered;
      for (const type of ["input", "change"]) input.dispatchEvent(new Event(type));
    });
  }

  /** Call `move(x, y)`, in the pixels of `frame`, while a pointer drags or taps `element`. */
  function drag(element, move, frame = element) {
    // A grip within the frame is there to be dragged up and down.
    const mayScroll = element === frame ? watchFinger(element) : () => false;
    function follow({ x, y }) {
      const { left, top } = frame.getBoundingClientRect();
      move(x - left, y - top);
    }
    function followDrag(event) {
      if (element.hasPointerCapture(event.pointerId) && !mayScroll()) follow(event);
    }
    element.classList.add("draggable");
    element.addEventListener("pointerdown", (event) => {
      if (event.button === 0) element.setPointerCapture(event.pointerId);
      followDrag(event);
    });
    element.addEventListener("pointermove", followDrag);
    element.addEventListener("click", follow);
  }

  /** The parts of one figure. `draw` runs when a slider moves or the column's width changes. */
  function figure(name, draw) {
    const root = document.getElementById(`live-${name}`);
    const readout = root.querySelector(".live-readout");
    let frame = null;
    let width = 0;
    root.closest("figure")?.classList.add("is-live");
    root.querySelectorAll("input[type=range]").forEach(holdWhileScrolling);

    new ResizeObserver(() => {
      if (root.clientWidth && root.clientWidth !== width) requestAnimationFrame(() => draw());
      width = root.clientWidth;
    }).observe(root);

    function stop() {
      cancelAnimationFrame(frame);
      frame = null;
      // Screen readers wait for the end of an animation.
      readout.setAttribute("aria-busy", "false");
    }

    /** Call `step` with the share of the time gone, from 0 to 1, and redraw. */
    function animate(seconds, step) {
      stop();
      const still = matchMedia("(prefers-reduced-motion: reduce)").matches;
      const began = performance.now();
      readout.setAttribute("aria-busy", "true");
      (function advance() {
        const share = still ? 1 : Math.min((performance.now() - began) / (1000 * seconds), 1);
        if (share < 1) frame = requestAnimationFrame(advance);
        else stop();
        step(share);
        draw();
      })();
    }

    /** A range input. `label` words its value, and `moved` runs before the figure is redrawn. */
    function slider(key, label, moved = () => {}) {
      const input = root.querySelector(`input[name=${key}]`);
      function show(value) {
        input.value = value;
        input.setAttribute("aria-valuetext", label(input.valueAsNumber));
        input.nextElementSibling.textContent = label(input.valueAsNumber);
      }
      function move(value) {
        stop();
        show(value);
        moved(input.valueAsNumber);
        draw();
      }
      input.addEventListener("input", () => move(input.value));
      input.nextElementSibling.setAttribute("aria-hidden", "true");
      show(input.value);
      return { input, show, move, value: () => input.valueAsNumber };
    }

    function button(key, action) {
      const element = root.querySelector(`button[name=${key}]`);
      element.addEventListener("click", action);
      return element;
    }

    function say(...sentences) {
      const words = sentences.filter(Boolean).join(" ");
      if (readout.textContent !== words) readout.textContent = words;
    }

    const part = (key) => root.querySelector(`[data-part=${key}]`);
    return { root, part, slider, button, say, animate, stop, isPlaying: () => frame !== null };
  }

  return { clamp, fixed, tidy, scale, blank, element, drag, figure };
})();
