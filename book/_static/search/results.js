// Shows the results for the query in the address. All text goes in as text, never as markup.
(() => {
  "use strict";
  const { WORD, stem, ofBook } = tcpSentences;
  const TAGS = { strong: "strong", emphasis: "em", literal: "code" };
  const box = document.querySelector("#search-results");
  const field = document.querySelector(".bd-search-container input");
  const query = (new URLSearchParams(location.search).get("q") ?? "").trim();

  function element(tag, properties, ...children) {
    const made = Object.assign(document.createElement(tag), properties);
    made.append(...children);
    return made;
  }

  function shown(pieces, marks = () => false) {
    return pieces.map(([style, text]) => {
      if (style === "math") return element("span", { className: "math" }, `\\(${text}\\)`);
      const parts = text.split(new RegExp(`(${WORD.source})`, "u"));
      const marked = parts.map((part) => (marks(stem(part)) ? element("mark", {}, part) : part));
      return element(TAGS[style] ?? "span", { className: "mathjax_ignore" }, ...marked);
    });
  }

  function result({ section: { page, title, heading }, anchor, pieces }, marks) {
    const place = heading === title ? shown(title) : [...shown(title), " › ", ...shown(heading)];
    const link = element("a", { href: `${page}.html#${anchor}` }, ...place);
    return element("li", {}, link, element("p", {}, ...shown(pieces, marks)));
  }

  function summary({ found, loosely }) {
    if (!found.length) return `No sentence has “${query}”. Try fewer words. Code cells are not searched.`;
    const places = found.length === 1 ? "1 place" : `${found.length} places`;
    return loosely ? `No whole word matches “${query}”, but longer words do in ${places}.` : `“${query}” is in ${places}.`;
  }

  field.value = query;
  box.replaceChildren();
  if (!query) return field.focus();
  const answer = tcpRanking.search(ofBook(tcpPassages), query);
  box.append(
    element("p", { className: "search-summary mathjax_ignore", role: "status" }, summary(answer)),
    element("ol", {}, ...answer.found.map((sentence) => result(sentence, answer.marks))),
  );
})();
