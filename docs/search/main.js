// Stands in for MkDocs' own search script, whose web worker cannot start from a folder.
(async function () {
  const results = document.getElementById("mkdocs-search-results");
  if (!results) return;
  const field = document.getElementById("mkdocs-search-query");
  const load = (src) =>
    new Promise((onload) =>
      document.head.append(Object.assign(document.createElement("script"), { src, onload })),
    );
  await Promise.all([load("search/lunr.js"), load("search/search_index.js")]);

  // A page is listed whole and by section; its sections alone say where a word stands.
  const sections = searchIndex.docs.filter((section) => section.location.includes("#"));
  const index = lunr(function () {
    this.field("title", { boost: 10 });
    this.field("text");
    sections.forEach((section, id) => this.add({ ...section, id }));
  });

  function entry({ location, title, text }) {
    const article = document.createElement("article");
    const link = Object.assign(document.createElement("a"), { href: location });
    link.textContent = title.replace(/#$/, "");
    article.appendChild(document.createElement("h3")).append(link);
    article.appendChild(document.createElement("p")).textContent = text.slice(0, 200);
    return article;
  }

  function show() {
    const found = index.query((query) => query.term(lunr.tokenizer(field.value)));
    results.replaceChildren(...found.slice(0, 30).map(({ ref }) => entry(sections[ref])));
    if (!found.length) results.textContent = results.dataset.noResultsText;
  }

  field.value = new URLSearchParams(location.search).get("q") ?? "";
  field.addEventListener("input", show);
  show();
})();
