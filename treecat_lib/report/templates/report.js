"use strict";
// Names are the user's text: they enter the page only as text nodes.

const ROWS_AT_ONCE = 1000;
const REFERENCES_AT_ONCE = 10;
const data = JSON.parse(document.getElementById("data").textContent);

const contigs = data.contigs.map(
  ([name, short, length, placed, reason, scaffold, start, strand, repeat, replicon, artefact]) => ({
    name, short: short || name, length, placed, reason: data.reasons[reason],
    scaffold, start, strand, repeat, replicon, artefact,
  }));
const joins = data.joins.map(
  ([role, scaffold, from, to, doubtful, strength, value, gap, gapSize, gapBasis,
    supporters, opponents, notes, rival, readsFor, readsAgainst], number) => ({
    number, role, scaffold, from, to, doubtful, strength, value, gap, gapSize, gapBasis,
    supporters, opponents, notes, rival, readsFor, readsAgainst,
  }));

const grouped = (number) => number.toLocaleString("en-US");
const shortEnd = ([contig, side]) => `${contigs[contig].short}:${side}`;
const fullEnd = ([contig, side]) => `${contigs[contig].name}:${side}`;
const collator = new Intl.Collator("en", { numeric: true });

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

// A table to sort and filter. A column has a `text`, and a numeric one a `value` to sort by.
function liveTable(section, rows, columns, views, hiddenText, onChoice) {
  const [view, filter, tally, more, head, body] =
    ["select", "input", "output", ".controls button", "thead", "tbody"]
      .map((selector) => section.querySelector(selector));
  const lines = new Map();
  let order = rows, limit = ROWS_AT_ONCE, chosen = null;

  function line(row) {
    if (!lines.has(row)) {
      const made = element("tr", {}, ...columns.map((column) => element("td", {
        className: `${column.value ? "number" : ""} ${column.look?.(row) ?? ""}`,
        title: column.tip?.(row) ?? "",
      }, element("span", {}, column.text(row)))));
      if (onChoice) {
        made.tabIndex = 0;
        made.onclick = () => choose(row);
        made.onkeydown = (event) => event.key === "Enter" && choose(row);
      }
      lines.set(row, made);
    }
    return lines.get(row);
  }

  function wanted() {
    const words = filter.value.toLowerCase().split(/\s+/).filter(Boolean);
    return order.filter(views[view.value]).filter((row) => {
      row.text ??= [hiddenText(row), ...columns.map((c) => c.text(row))].join("\n").toLowerCase();
      return words.every((word) => row.text.includes(word));
    });
  }

  function show() {
    const found = wanted();
    body.replaceChildren(...found.slice(0, limit).map(line));
    more.hidden = found.length <= limit;
    tally.value = (more.hidden ? "" : `the first ${grouped(limit)} of `)
      + `${grouped(found.length)} row${found.length === 1 ? "" : "s"}`;
  }

  function sortBy(column, cell) {
    const sign = cell.ariaSort === "ascending" ? -1 : 1;
    for (const other of head.querySelectorAll("th")) other.ariaSort = null;
    cell.ariaSort = sign > 0 ? "ascending" : "descending";
    order = [...rows].sort(column.value
      // A missing number comes last, whichever way the column runs.
      ? (a, b) => (column.value(a) === null) - (column.value(b) === null)
        || sign * (column.value(a) - column.value(b))
      : (a, b) => sign * collator.compare(column.text(a), column.text(b)));
    show();
  }

  function choose(row) {
    if (chosen) line(chosen).classList.remove("chosen");
    line(chosen = row).classList.add("chosen");
    onChoice?.(row);
  }

  function setView(name) {
    view.value = name;
    filter.value = "";
    show();
  }

  function reveal(row) {
    if (!wanted().includes(row)) setView("all");
    limit = Math.max(limit, wanted().indexOf(row) + 1);
    show();
    choose(row);
    line(row).scrollIntoView({ block: "center" });
    section.scrollIntoView();
  }

  head.append(element("tr", {}, ...columns.map((column) => {
    const cell = element("th", { className: column.value ? "number" : "" },
      element("button", { title: "Sort" }, column.title));
    cell.onclick = () => sortBy(column, cell);
    return cell;
  })));
  view.onchange = filter.oninput = show;
  more.onclick = () => { limit += ROWS_AT_ONCE; show(); };
  show();
  return { choose, reveal, setView };
}

function referenceList(numbers) {
  if (!numbers.length) return element("p", {}, "None.");
  const list = (some) => element("ul", {}, ...some.map((number) => {
    const [label, weight] = data.references[number];
    return element("li", {}, `${label} `, element("small", {}, `weight ${(100 * weight).toFixed(1)}%`));
  }));
  const rest = numbers.slice(REFERENCES_AT_ONCE);
  const folded = element("details", {}, element("summary", {}, `${rest.length} more`), list(rest));
  return element("div", {}, list(numbers.slice(0, REFERENCES_AT_ONCE)), rest.length ? folded : "");
}

// A column that would be empty in every row is left out.
const ifAny = (rows, has, ...columns) => (rows.some(has) ? columns : []);

function explain(join) {
  const measure = data.measure.toLowerCase();
  const role = {
    made: `In ${join.scaffold}`, closing: `Closes ${join.scaffold} to a circle`, alternative: "Not made",
  }[join.role];
  const part = (name, title, ...content) =>
    element("div", { className: name }, element("h4", {}, title), ...content);
  const [from, to, strength, supporters] = join.rival ?? [];
  document.getElementById("detail").replaceChildren(
    element("h3", {}, `${shortEnd(join.from)} to ${shortEnd(join.to)}`),
    element("p", {}, `${role}, with ${measure} ${join.strength}${join.doubtful ? ": doubtful" : ""}.`),
    element("p", {}, `Gap: ${join.gap} (${join.gapBasis}).`),
    ...(join.readsFor === null ? [] : [element("p", {},
      `Long reads: ${join.readsFor} across the join, ${join.readsAgainst ?? 0} leading elsewhere.`)]),
    ...(join.notes.length ? [element("p", {}, `Other evidence: ${join.notes.join("; ")}.`)] : []),
    part("alternative", "Best alternative", element("p", {}, join.rival
      ? `${shortEnd(from)} to ${shortEnd(to)}, with ${measure} ${strength} and `
        + `${supporters.length} reference${supporters.length === 1 ? "" : "s"} for it.`
      : "None.")),
    part("against", `References against (${join.opponents.length})`, referenceList(join.opponents)),
    part("for", `References for (${join.supporters.length})`, referenceList(join.supporters)),
  );
}

function setUpJoins(section) {
  const table = liveTable(section, joins, [
    { title: "From", text: (j) => shortEnd(j.from), tip: (j) => fullEnd(j.from) },
    { title: "To", text: (j) => shortEnd(j.to), tip: (j) => fullEnd(j.to) },
    { title: data.measure, text: (j) => j.strength, value: (j) => j.value,
      look: (j) => (j.doubtful ? "doubtful" : "") },
    { title: "Gap", text: (j) => j.gap, value: (j) => j.gapSize },
    { title: "For", text: (j) => `${j.supporters.length}`, value: (j) => j.supporters.length },
    { title: "Against", text: (j) => `${j.opponents.length}`, value: (j) => j.opponents.length },
    ...ifAny(joins, (j) => j.readsFor !== null, {
      title: "Reads", value: (j) => j.readsFor, tip: () => "for : against",
      text: (j) => (j.readsFor === null ? "" : `${j.readsFor} : ${j.readsAgainst ?? 0}`),
    }),
    { title: "Scaffold", text: (j) => (j.role === "closing" ? `closes ${j.scaffold}` : j.scaffold || "not made") },
  ], {
    made: (j) => j.role === "made",
    doubtful: (j) => j.role === "made" && j.doubtful,
    closing: (j) => j.role === "closing",
    alternative: (j) => j.role === "alternative",
    all: () => true,
  }, (j) => `${fullEnd(j.from)} ${fullEnd(j.to)}`, explain);
  if (joins[0].role !== "made") table.setView("all");
  table.choose(joins[0]);
  document.querySelector('.findings [href="#joins"]')?.addEventListener("click", () => {
    table.setView("doubtful");
    section.querySelector("tbody tr").click();
  });
  return table;
}

function setUpContigs(section) {
  const table = liveTable(section, [...contigs].sort((a, b) => b.length - a.length), [
    { title: "Contig", text: (c) => c.name },
    { title: "Length (bp)", text: (c) => grouped(c.length), value: (c) => c.length },
    { title: "Status", text: (c) => (c.placed ? "placed" : "unplaced") },
    { title: "Scaffold", text: (c) => c.scaffold },
    { title: "Start", text: (c) => (c.placed ? grouped(c.start) : ""), value: (c) => (c.placed ? c.start : null) },
    { title: "Strand", text: (c) => (c.placed ? c.strand : "") },
    { title: "Repeat", text: (c) => (c.repeat ? "yes" : "") },
    ...ifAny(contigs, (c) => c.replicon, { title: "Replicon", text: (c) => c.replicon }),
    ...ifAny(contigs, (c) => c.artefact, { title: "Artefact", text: (c) => c.artefact }),
    { title: "Reason", text: (c) => c.reason },
  ], {
    all: () => true,
    placed: (c) => c.placed,
    unplaced: (c) => !c.placed,
    repeat: (c) => c.repeat,
  }, () => "");
  document.querySelector('.findings [href="#contigs"]')
    ?.addEventListener("click", () => table.setView("unplaced"));
  return table;
}

function setUpPlots(section) {
  const [choice, readout] = [section.querySelector("select"), section.querySelector("output")];
  const plots = [...section.querySelectorAll("figure")];
  const show = () => plots.forEach((plot, number) => { plot.hidden = number !== choice.selectedIndex; });
  for (const button of section.querySelectorAll("button")) {
    button.hidden = plots.length === 1;
    button.onclick = () => {
      choice.selectedIndex = (choice.selectedIndex + plots.length + Number(button.dataset.step)) % plots.length;
      show();
    };
  }
  choice.onchange = show;
  show();
  const hint = readout.value = "Point at a plot to see the contig.";
  section.onmousemove = ({ target, clientY }) => {
    const axis = data.axes[target.dataset.link?.split(" ")[1]];
    if (!axis) { readout.value = hint; return; }
    const { bottom, height } = target.getBoundingClientRect();
    const position = axis.length * (bottom - clientY) / height;
    let nearest = -1, contig = null;
    for (let at = 0; at < axis.pieces.length; at += 2) {
      const offset = axis.pieces[at + 1];
      if (nearest < offset && offset <= position) [nearest, contig] = [offset, contigs[axis.pieces[at]]];
    }
    readout.value = contig ? `${contig.short}, ${grouped(contig.length)} bp, in ${contig.scaffold}` : hint;
  };
}

const ifPresent = (id, setUp) => document.getElementById(id) && setUp(document.getElementById(id));
ifPresent("plots", setUpPlots);
const tables = {
  join: [ifPresent("joins", setUpJoins), joins],
  contig: [ifPresent("contigs", setUpContigs), contigs],
};
document.addEventListener("click", ({ target }) => {
  const [kind, number] = target.dataset.link?.split(" ") ?? [];
  const [table, rows] = tables[kind] ?? [];
  table?.reveal(rows[number]);
});
