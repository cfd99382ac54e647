// A table of counts as a picture. It is drawn on a canvas, where names cannot be anything but text.
"use strict";

/**
 * `cells[row][column]` are counts, and `describe(row, column)` is shown for the cell under the pointer or the
 * arrow keys. `labels` name the rows if there is room, and `ticks` are `[column, text]` along the bottom.
 */
function grid(label, cells, { describe, labels = [], ticks = [], square = false }) {
  const [rows, columns] = [cells.length, cells[0].length];
  const hint = "Point at a cell, or use the arrow keys.";
  const canvas = element("canvas", { tabIndex: 0, role: "img", ariaLabel: label });
  const readout = element("p.muted", { ariaLive: "polite" }, hint);
  const holder = element("div.grid.drawn", canvas, readout);
  const counts = cells.flat().filter(Boolean).sort((a, b) => a - b);
  const plenty = counts[Math.floor(0.95 * counts.length)]; // from here on a cell has the full colour
  let cursor = null;
  let left, width, height; // the margin for labels, and one cell

  holder.draw = () => {
    const room = holder.clientWidth;
    left = labels.length ? Math.min(room / 4, 12 + 8 * Math.max(...labels.map((text) => text.length))) : 0;
    width = Math.min((room - left) / columns, square ? 16 : Infinity);
    height = square ? Math.min(width, 420 / rows) : 13;
    const size = [left + columns * width, rows * height + (ticks.length ? 18 : 0)];
    [canvas.width, canvas.height] = size.map((each) => each * devicePixelRatio);
    canvas.style.width = `${size[0]}px`;
    const pen = canvas.getContext("2d");
    pen.scale(devicePixelRatio, devicePixelRatio);
    pen.fillStyle = colour("page");
    pen.fillRect(left, 0, columns * width, rows * height);
    pen.fillStyle = colour("accent");
    const gap = (side) => (side > 6 ? 1 : 0);
    cells.forEach((line, row) => line.forEach((value, column) => {
      pen.globalAlpha = value && 0.25 + 0.75 * Math.sqrt(Math.min(value / plenty, 1));
      pen.fillRect(left + column * width, row * height, width - gap(width), height - gap(height));
    }));
    Object.assign(pen, { globalAlpha: 1, fillStyle: colour("muted"), font: `11px ${getComputedStyle(holder).fontFamily}` });
    labels.forEach((text, row) => pen.fillText(shortened(pen, text, left - 6), 0, (row + 1) * height - 3));
    let free = 0;
    for (const [column, text] of ticks) {
      const x = left + column * width;
      if (x < free || x + pen.measureText(text).width > size[0]) continue;
      pen.fillText(text, x, size[1] - 4);
      free = x + pen.measureText(text).width + 24;
    }
    pen.strokeStyle = colour("text");
    if (cursor) pen.strokeRect(left + cursor[1] * width, cursor[0] * height, width, height);
  };

  function point(row, column) {
    const within = (value, count) => Math.max(0, Math.min(Math.floor(value), count - 1));
    cursor = [within(row, rows), within(column, columns)];
    readout.textContent = describe(...cursor);
    holder.draw();
  }

  canvas.onpointermove = canvas.onpointerdown = (event) => point(event.offsetY / height, (event.offsetX - left) / width);
  canvas.onkeydown = (event) => {
    const move = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] }[event.key];
    if (!move) return;
    event.preventDefault();
    point(...(cursor ? [cursor[0] + move[0], cursor[1] + move[1]] : [0, 0]));
  };
  return holder;
}

function shortened(pen, text, room) {
  const letters = [...text].slice(0, 60);
  if (pen.measureText(text).width <= room) return text;
  while (letters.length > 1 && pen.measureText(`${letters.join("")}…`).width > room) letters.pop();
  return `${letters.join("")}…`;
}
