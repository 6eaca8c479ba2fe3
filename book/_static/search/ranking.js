// Finds the sentences that hold a query's words, and puts the one that explains them first.
window.tcpRanking = (() => {
  "use strict";
  const { words } = tcpSentences;
  const GLOSSARY = "book/notation";
  const POINTS = {
    codeName: 150, // an entry of the API reference, asked for as code: plan_tcp, tc.Schedule
    defined: 100, // in bold, which is the book's way to introduce a term
    glossary: 95, // the first cell of a row on the page of notation
    shortForm: 60, // in brackets, as in "linear–quadratic (LQ)"
    heading: 50, // scaled by the share of the heading that the query is
    apiName: 45, // an entry of the API reference, asked for as a word
    tableTerm: 30, // the first cell of any other row
    stressed: 25, // in italics, or part of a term in bold
    explained: 25, // beside words such as "is called"
    phrase: 20, // the words stand together
    page: 15, // scaled by how often the page uses the words
    firstOnPage: 10,
    asTyped: 5, // "repopulation", and not "repopulates"
    aside: -25, // a row, a caption or a docstring
    fragment: -40, // too few words to explain anything
  };
  const BEFORE_A_TERM = ["called", "known as", "we write"];
  const AFTER_A_TERM = ["means", "which means", "is a", "is the", "stands for"];
  const QUESTION = /^\s*(what|who) (is|are)\b/i;

  const spaced = (list) => ` ${list.join(" ")} `;
  const essential = (list) => list.filter((word) => !stopwords.includes(word));

  function isExplained(sentence, query) {
    const after = AFTER_A_TERM.some((cue) => spaced(sentence.words).includes(spaced([...query.words, ...words(cue)])));
    const before = BEFORE_A_TERM.some((cue) => spaced(essential(sentence.words)).includes(spaced([...essential(words(cue)), ...query.words])));
    return before || after;
  }

  function sentencePoints(sentence, query) {
    const { section, kind, term, text, bold, italic } = sentence;
    const isQuery = (some) => spaced(essential(words(some))) === spaced(query.words);
    const holdsQuery = (some) => query.words.every((word) => words(some).includes(word));
    const shortForms = text.match(/\([a-z]?[A-Z][A-Z\d]+\)/g) ?? [];
    let points = 0;
    if (bold.some(isQuery)) points += POINTS.defined;
    else if (shortForms.some(isQuery)) points += POINTS.shortForm;
    else if (italic.some(isQuery) || bold.some(holdsQuery)) points += POINTS.stressed;
    if (section.page === GLOSSARY && term?.split(",").some(isQuery)) points += POINTS.glossary;
    else if (term && isQuery(term)) points += POINTS.tableTerm;
    if (isExplained(sentence, query)) points += POINTS.explained;
    if (query.words.length > 1 && spaced(essential(sentence.words)).includes(spaced(query.words))) points += POINTS.phrase;
    if (text.toLowerCase().includes(query.typed)) points += POINTS.asTyped;
    if (kind !== "paragraph" || section.isApi) points += POINTS.aside;
    if (sentence.words.filter((word) => /^[a-z]/.test(word)).length < 5) points += POINTS.fragment;
    return points;
  }

  function headingPoints(section, query) {
    if (section.isApi) {
      if (!`.${section.anchor}`.toLowerCase().endsWith(`.${query.typed}`)) return 0;
      const depth = section.anchor.split(".").length; // tcp_core.tcp comes before tcp_core.Runs.tcp
      return (query.isCode ? POINTS.codeName : POINTS.apiName) - 10 * (depth - 2);
    }
    if (!query.words.every((word) => section.words.includes(word))) return 0;
    return POINTS.heading * Math.sqrt(query.words.length / Math.max(essential(section.words).length, query.words.length));
  }

  // The best sentence of each section that has one. holds({words}) says whether they match the query.
  function ranked(sections, query, holds) {
    const onPage = {};
    for (const { page, sentences } of sections) (onPage[page] ??= []).push(...sentences.filter(holds));
    const most = Math.max(1, ...Object.values(onPage).map((matches) => matches.length));
    const best = (scored) => scored.sort((a, b) => b.points - a.points);
    const results = [];
    for (const section of sections) {
      let found = section.sentences.filter(holds);
      // Under a heading that matches, the opening sentence will do. A docstring's says the most.
      if (holds(section) && (section.isApi || !found.length)) found = [section.sentences[0]];
      const matches = onPage[section.page];
      const shared = headingPoints(section, query) + (POINTS.page * matches.length) / most;
      const scored = found.map((sentence) => ({
        sentence,
        points: shared + sentencePoints(sentence, query) + (sentence === matches[0] ? POINTS.firstOnPage : 0),
      }));
      results.push(...best(scored).slice(0, 1));
    }
    return best(results).map(({ sentence }) => sentence);
  }

  // Returns {found, loosely, marks(word)}. Only if no sentence has the whole words do their beginnings count.
  function search(sections, text) {
    const typed = text.replace(QUESTION, "").replace(/\(\)|[?"“”]/g, "").trim().replace(/^tc\./, "").toLowerCase();
    const all = words(typed);
    const query = { typed, words: essential(all).length ? essential(all) : all, isCode: /_|\w\.\w|\(\)/.test(text) };
    if (!all.length) return { found: [] };
    const whole = (word, wanted) => word === wanted;
    const begun = (word, wanted) => word === wanted || (wanted.length > 3 && word.startsWith(wanted));
    for (const same of [whole, begun]) {
      const holds = ({ words }) => query.words.every((wanted) => words.some((word) => same(word, wanted)));
      const found = ranked(sections, query, holds);
      if (found.length) return { found, loosely: same === begun, marks: (word) => query.words.some((wanted) => same(word, wanted)) };
    }
    return { found: [] };
  }

  return { search };
})();
