// A click on a heading sorts its table; a second click reverses it. Missing numbers stay last.
for (const heading of document.querySelectorAll(".scroll th")) {
  heading.addEventListener("click", () => {
    const table = heading.closest("table");
    const direction = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
    for (const other of table.tHead.rows[0].cells) other.removeAttribute("aria-sort");
    heading.setAttribute("aria-sort", direction > 0 ? "ascending" : "descending");

    const numeric = heading.classList.contains("number");
    const key = (row) => {
      const cell = row.cells[heading.cellIndex];
      return numeric ? parseFloat(cell.dataset.value) : cell.textContent;
    };
    const compare = (a, b) => {
      if (!numeric) return direction * a.localeCompare(b, undefined, { numeric: true });
      return isNaN(a) || isNaN(b) ? isNaN(a) - isNaN(b) : direction * (a - b);
    };
    const body = table.tBodies[0];
    for (const row of [...body.rows].sort((a, b) => compare(key(a), key(b)))) body.append(row);
  });
}

// A table's filter keeps the rows that hold any of the phrases typed, which commas separate.
for (const filter of document.querySelectorAll("input[data-table]")) {
  filter.addEventListener("input", () => {
    const phrases = filter.value.toLowerCase().split(",").map((phrase) => phrase.trim()).filter(Boolean);
    const rows = [...document.getElementById(filter.dataset.table).tBodies[0].rows];
    for (const row of rows) {
      const words = [...row.querySelectorAll("td:not(.number)")].map((cell) => cell.title || cell.textContent);
      const text = words.join("\n").toLowerCase();
      row.hidden = phrases.length > 0 && !phrases.some((phrase) => text.includes(phrase));
    }
    filter.nextElementSibling.value = `${rows.filter((row) => !row.hidden).length} of ${rows.length} rows`;
  });
}
