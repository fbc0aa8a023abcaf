// Picking a sweep's point, and reading values off a picture. The page is whole without this.
"use strict";
document.body.classList.add("scripted");

// The views were escaped when they were written, and the page's policy runs no other script.
async function unpacked(base64) {
  const bytes = Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).json();
}

for (const picker of document.querySelectorAll("select[data-views]")) {
  const evidence = picker.closest(".evidence");
  const rows = evidence.querySelectorAll("tr[data-view]");
  let views;
  const show = async () => {
    views ??= unpacked(picker.dataset.views);
    const pieces = (await views).map((ofEachPoint) => ofEachPoint[picker.value]);
    evidence.querySelector(".view").innerHTML = pieces.join("");
    for (const row of rows) row.classList.toggle("picked", row.dataset.view === picker.value);
  };
  picker.addEventListener("change", show);
  for (const row of rows) {
    row.addEventListener("click", () => {
      picker.value = row.dataset.view;
      show();
    });
  }
}

// An axis is written as "low high scale label".
function axisOf(written) {
  const [low, high, scale, ...label] = written.split(" ");
  const at = (share) => (scale === "log" ? low * (high / low) ** share : +low + share * (high - low));
  const decimals = Math.min(Math.max(2 - Math.floor(Math.log10(Math.abs(high - low))), 0), 9);
  const digits = scale === "log" ? { maximumSignificantDigits: 3 } : { maximumFractionDigits: decimals };
  const text = (value) => {
    if (scale === "whole") return String(Math.round(value));
    if (scale !== "date") return value.toLocaleString("en", digits);
    const time = new Date(value * 86400e3).toISOString().replace("T", " ");
    return time.slice(0, high - low > 90 ? 10 : 16);
  };
  return { at, text, label: label.join(" ") };
}

// The heights at which a path passes this place.
function crossings(path, x) {
  const found = [];
  for (const run of path.getAttribute("d").replaceAll("Z", "").split("M").slice(1)) {
    const corners = run.split(" ").map(Number);
    for (let i = 0; i + 3 < corners.length; i += 2) {
      const [x0, y0, x1, y1] = corners.slice(i, i + 4);
      if (x0 <= x !== x1 <= x) found.push(y0 + ((y1 - y0) * (x - x0)) / (x1 - x0));
    }
  }
  return found;
}

function reading(plot, pointerX) {
  const curves = plot.querySelector("svg");
  const { width, height } = curves.viewBox.baseVal;
  const box = plot.getBoundingClientRect();
  const share = (pointerX - box.left) / box.width;
  const [x, y] = [axisOf(plot.dataset.x), axisOf(plot.dataset.y)];
  const lines = [];
  for (const path of curves.querySelectorAll("[data-read]")) {
    const values = crossings(path, share * width).map((down) => y.at(1 - down / height));
    if (!values.length) continue;
    const [low, high] = [Math.min(...values), Math.max(...values)];
    const read = { level: y.text(high), ends: `${y.text(low)} to ${y.text(high)}`, height: y.text(high - low) };
    lines.push(`${path.dataset.label || y.label}: ${read[path.dataset.read]}`);
  }
  const place = `${x.label ? `${x.label}: ` : ""}${x.text(x.at(share))}`;
  return lines.length ? [place, ...lines].join("\n") : "";
}

function point(event) {
  const tip = document.getElementById("tip");
  const plot = event.target.closest(".plot > svg");
  tip.textContent = plot ? event.target.dataset.tip || reading(plot, event.clientX) : "";
  tip.hidden = !tip.textContent;
  const left = Math.min(event.clientX + 14, document.documentElement.clientWidth - tip.offsetWidth - 4);
  tip.style.left = `${Math.max(left, 0)}px`;
  tip.style.top = `${Math.max(event.clientY - tip.offsetHeight - 10, 0)}px`;
}
addEventListener("pointermove", point);
addEventListener("pointerdown", point);
addEventListener("scroll", () => (document.getElementById("tip").hidden = true));

// A link to what is folded away opens it, and paper gets everything.
addEventListener("hashchange", () => document.querySelector("details:target")?.setAttribute("open", ""));
addEventListener("beforeprint", () => {
  const folded = document.querySelectorAll("details:not([open])");
  for (const one of folded) one.open = true;
  addEventListener("afterprint", () => folded.forEach((one) => (one.open = false)), { once: true });
});
