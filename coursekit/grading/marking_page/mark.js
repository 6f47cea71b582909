// Students' words reach the page through `make`, which never treats them as HTML, or through the
// server's templates, which escape them.

const LETTERS = "abcdefghijklmnopqrstuvwxyz";
const MAX_HALF_MARKS = 6; // above this, a button for each half mark would fill the line
const WIDE = /[\u3000-\u9fff\uff00-\uffef]/;
const token = new URLSearchParams(location.search).get("token");
const $ = (id) => document.getElementById(id);
const say = (text, fields) => text.replace(/\{(\w+)\}/g, (_all, name) => fields[name]);

let questions = [];
let question = null; // null while the files are shown
let piles = []; // the question's answers, with identical ones together
let at = 0;
let saves = Promise.resolve(); // they go one after another, while the instructor moves on
let unsaved = 0;
let failures = 0;
let failedFile = null;

function make(tag, properties, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

function button(label, onclick, properties) {
  return make("button", { type: "button", onclick, ...properties }, ...[label].flat());
}

function address(path, query) {
  return `${path}?${new URLSearchParams({ ...query, token })}`;
}

class Refusal extends Error {}

async function ask(path, query, body) {
  const options = body && { method: "POST", body: JSON.stringify(body) };
  const reply = await fetch(address(path, query), options);
  if (!reply.ok) throw new Refusal(await reply.text());
  return reply.json();
}

function trouble(text) {
  $("trouble").textContent = text;
  $("trouble").hidden = !text;
}

function report(error) {
  if ($("trouble").hidden) trouble(error instanceof Refusal ? error.message : TEXT.gone);
}

const waits = (answer) => answer.points === null;
const allAnswers = () => questions.flatMap((entry) => entry.answers);
const markOf = (answer) => String(answer.mark ?? answer.typed);

async function load() {
  await saves;
  const found = await ask("/answers");
  questions = found.questions;
  $("flagged").textContent = found.flagged || "";
}

// Moving about

function open(id, file) {
  question = questions.find((entry) => entry.id === id);
  if (!question) return showFiles();
  const together = new Map();
  for (const answer of question.answers) {
    together.set(answer.look, [...(together.get(answer.look) ?? []), answer]);
  }
  const rank = ([answer]) => (answer.by_hand ? -1 : answer.text ? answer.points : Infinity);
  piles = [...together.values()].sort((one, other) => rank(one) - rank(other) || 0);
  const wanted = (answer) => (file ? answer.file === file : waits(answer));
  at = Math.max(0, piles.findIndex((pile) => pile.some(wanted)));
  $("files").hidden = true;
  $("marking").hidden = false;
  showQuestion(id).catch(report);
  showPile();
}

function goOn(wasWaiting) {
  const later = piles.findIndex((pile, n) => n > at && (!wasWaiting || waits(pile[0])));
  const next = later >= 0 ? later : piles.findIndex((pile, n) => n !== at && waits(pile[0]));
  if (next >= 0) return goTo(next);
  const others = questions.filter((entry) => entry !== question && entry.answers.some(waits));
  const after = others.find((entry) => questions.indexOf(entry) > questions.indexOf(question));
  open((after ?? others[0])?.id);
}

function goTo(n) {
  at = Math.max(0, Math.min(n, piles.length - 1));
  showPile();
}

// Leaving an answer in any way keeps what has been typed for it.
const leaving = (action) => () => (!question || save()) && action();

// Showing

function showProgress() {
  const own = allAnswers().filter((answer) => answer.by_hand || waits(answer));
  const done = own.filter((answer) => !waits(answer)).length;
  Object.assign($("bar"), { max: own.length || 1, value: own.length ? done : 1 });
  $("progress").textContent = say(TEXT.progress, { done, all: own.length });
  const tabs = questions.map((entry) => {
    const count = make("span", { className: "count" }, entry.answers.filter(waits).length || "");
    return button([entry.id, count], leaving(() => open(entry.id)), {
      className: entry.automatic ? "tab automatic" : "tab",
      ariaPressed: entry === question,
    });
  });
  $("tabs").replaceChildren(...tabs);
  $("files-tab").ariaPressed = !question;
}

// A paragraph's lines are joined with a space, but with nothing beside a Japanese character.
const unwrapped = (text) =>
  text.replace(/(?<!\n)\n(?!\n)/g, (_break, n) => (WIDE.test(text[n - 1] + text[n + 1]) ? "" : " "));

async function showQuestion(id) {
  for (const part of ["text", "rubric", "model", "worked"]) $(part).replaceChildren();
  const entry = await ask("/question", { id });
  if (question?.id !== id) return;
  for (const part of ["text", "rubric", "worked"]) $(part).innerHTML = entry[part]; // our own text
  const figure = (data) => make("img", { src: `data:image/png;base64,${data}`, alt: TEXT.modelFigure });
  const model = question.prose ? entry.answer.match(/"""([^]*)"""/)?.[1] : null;
  const text = model ? block(unwrapped(model), true) : block(entry.answer);
  $("model").replaceChildren(...entry.pictures.map(figure), text);
}

function block(text, prose) {
  return make("pre", { className: prose ? "prose" : "" }, prose ? text.trim() : text);
}

function work(pile) {
  const answer = pile[0];
  const shown = make("div");
  const show = (found) => (shown.innerHTML = found.html);
  ask("/work", { file: answer.file, id: question.id }).then(show, report);
  const parts = [shown];
  if (question.automatic && !answer.doubt) {
    parts.push(make("p", { className: "note" }, say(TEXT.automatic, answer)));
  } else if (!answer.by_hand) {
    parts.push(make("p", {}, TEXT.noAnswer));
  }
  const notes = pile
    .filter((one) => one.notes.length)
    .map((one) => make("p", { className: "note" }, `${one.student}: ${one.notes.join(" ")}`));
  if (notes.length) parts.push(make("details", {}, make("summary", {}, TEXT.notes), ...notes));
  return parts;
}

function showPile() {
  const pile = piles[at];
  const answer = pile[0];
  const students = pile.map((one) => one.student).join(", ");
  const count = pile.length;
  $("students").textContent = count > 1 ? say(TEXT.same, { count, students }) : students;
  $("students").title = students;
  $("split").hidden = count === 1;
  $("whole").hidden = count > 1 || !answer.whole;
  $("whole").href = address("/notebook", { file: answer.file });
  $("work").replaceChildren(...work(pile));
  $("answer").scrollTop = 0;
  $("strip").replaceChildren(
    ...piles.map((other, n) =>
      button(String(other[0].points ?? ""), leaving(() => goTo(n)), {
        className: waits(other[0]) ? "" : "done",
        title: other.map((one) => one.student).join(", "),
        ariaCurrent: n === at,
        tabIndex: -1,
      }),
    ),
  );
  $("strip").children[at].scrollIntoView({ block: "nearest" });
  $("out-of").textContent = say(TEXT.outOf, question);
  $("invalid").textContent = "";
  $("mark").value = markOf(answer);
  $("mark").size = Math.max(3, $("mark").value.length);
  $("mark").placeholder = answer.mark === null ? (answer.points ?? "") : "";
  $("comment").value = answer.comment;
  showQuickMarks(answer);
  showComments();
  showProgress();
  $("mark").focus();
  $("mark").select();
}

function showQuickMarks({ offer }) {
  const give = (points) => () => {
    $("mark").value = points;
    $("form").requestSubmit();
  };
  const step = question.points > MAX_HALF_MARKS ? 1 : 0.5;
  const marks = Array.from({ length: question.points / step + 1 }, (_item, n) => n * step);
  const buttons = marks.map((points) => button(String(points), give(points), { tabIndex: -1 }));
  if (offer !== null) buttons.push(button(say(TEXT.offer, { points: offer }), give(offer)));
  $("quick").replaceChildren(...buttons);
}

// A comment keeps its letter for as long as the page is open.
const commentsByQuestion = {};

function showComments() {
  const known = (commentsByQuestion[question.id] ??= []);
  for (const { comment } of question.answers) {
    if (comment && !known.includes(comment)) known.push(comment);
  }
  const buttons = known.map((comment, n) => {
    const use = () => {
      $("comment").value = $("comment").value === comment ? "" : comment;
      showComments();
      $("mark").focus();
    };
    const properties = { ariaPressed: $("comment").value === comment, tabIndex: -1 };
    return button([make("kbd", {}, LETTERS[n] ?? ""), comment], use, properties);
  });
  $("comments").replaceChildren(...buttons);
}

async function showFiles(choice) {
  question = null;
  $("marking").hidden = true;
  const failuresBefore = failures;
  await saves;
  if (failures > failuresBefore) return; // the answer that was not saved is back on the page
  try {
    const found = await (choice ? ask("/choose", {}, choice) : ask("/files"));
    await load();
    const count = allAnswers().filter(waits).length;
    $("verdict").textContent = count ? say(TEXT.unfinished, { count }) : TEXT.finished;
    $("current").hidden = found.problems.length > 0;
    $("remarks").replaceChildren(
      ...found.problems.map((text) => make("li", { className: "doubt" }, text)),
      ...found.remarks.map((text) => make("li", {}, text)),
    );
    const urgent = (file) => file.contested || file.flags.length > 0;
    $("rows").replaceChildren(...found.files.sort((a, b) => urgent(b) - urgent(a)).map(fileRow));
    $("files").hidden = Boolean(question);
    showProgress();
  } catch (error) {
    report(error);
  }
}

function fileRow({ file, student, total, possible, unmarked, flags, notes, contested, chosen, whole }) {
  const notebook = make("a", { href: address("/notebook", { file }), target: "_blank" }, $("whole").text);
  const link = make("a", { href: address("/feedback", { file }), target: "_blank" }, student);
  const waiting = unmarked.length ? [say(TEXT.unmarked, { questions: unmarked.join(", ") })] : [];
  const choice = (label, counts) =>
    button(label, () => showFiles({ file, counts }), { ariaPressed: chosen === counts });
  const cells = [
    [link, make("br"), make("small", {}, file, ...(whole ? [make("br"), notebook] : []))],
    [total === null ? "" : say(TEXT.score, { score: total, possible })],
    [
      ...flags.map((text) => make("p", { className: "doubt" }, text)),
      make("p", { className: "note" }, [...waiting, ...notes].join(" ")),
    ],
    [...(contested || chosen === false ? [choice(TEXT.counts, true)] : []), choice(TEXT.doesNot, false)],
  ];
  const row = make("tr", { className: chosen === false ? "out" : "" });
  row.append(...cells.map((content) => make("td", {}, ...content)));
  return row;
}

// Saving

// False if the mark is impossible. It does not wait for the disk, or fast typing would go astray.
function save() {
  const pile = piles[at];
  const typed = {};
  const mark = $("mark").value.normalize("NFKC").trim().replace(/[,。、]/, ".");
  if ($("mark").value !== markOf(pile[0])) {
    if (mark && !(/^(\d+\.?\d*|\.\d+)$/.test(mark) && Number(mark) <= question.points)) {
      $("invalid").textContent = say(TEXT.invalid, question);
      $("mark").select();
      return false;
    }
    typed.mark = mark;
  }
  // A box of one line drops the line breaks of a comment from Excel, which is no change.
  if ($("comment").value !== pile[0].comment.replace(/[\r\n]/g, "")) typed.comment = $("comment").value;
  if (Object.keys(typed).length) send(question.id, pile, typed);
  return true;
}

function send(id, pile, typed) {
  const before = pile.map((answer) => ({ ...answer }));
  for (const answer of pile) {
    answer.comment = typed.comment ?? answer.comment;
    if (typed.mark) answer.points = answer.mark = Number(typed.mark);
    if (typed.mark === "") Object.assign(answer, { mark: null, typed: "" });
  }
  unsaved += 1;
  $("saved").textContent = TEXT.saving;
  saves = saves.then(async () => {
    try {
      const seen = Object.fromEntries(pile.map((answer) => [answer.file, answer.state]));
      const reply = await ask("/mark", {}, { question: id, seen, typed });
      reply.answers.forEach((answer, n) => Object.assign(pile[n], answer));
      $("waiting").hidden = !reply.waiting;
      if (unsaved === 1) $("saved").textContent = TEXT.saved;
      if (pile.some((answer) => answer.file === failedFile)) trouble("");
      showProgress();
    } catch (error) {
      pile.forEach((answer, n) => Object.assign(answer, before[n]));
      await comeBack(id, pile[0].file, error);
    }
    unsaved -= 1;
  });
}

async function comeBack(id, file, error) {
  failures += 1;
  failedFile = file;
  const refused = error instanceof Refusal;
  trouble(refused ? say(TEXT.refused, { reason: error.message }) : TEXT.stopped);
  $("saved").textContent = "";
  if (refused) await ask("/answers").then((found) => (questions = found.questions), report);
  open(id, file);
  $("mark").blur(); // or the mark meant for the next answer would land on this one
}

// Back from Excel, perhaps with new marks.
async function refresh() {
  if (!question || unsaved) return;
  const states = (entries) => String(entries.flatMap((entry) => entry.answers.map((a) => a.state)));
  const before = states(questions);
  const found = await ask("/answers");
  const untouched = question && !unsaved && $("mark").value === markOf(piles[at][0]);
  if (untouched && before === states(questions) && before !== states(found.questions)) {
    questions = found.questions;
    open(question.id, piles[at][0].file);
  }
}

$("form").onsubmit = (event) => {
  event.preventDefault();
  const wasWaiting = waits(piles[at][0]);
  if (save()) goOn(wasWaiting);
};

$("form").onkeydown = (event) => {
  if (event.isComposing || event.ctrlKey || event.metaKey || event.altKey) return;
  const step = { ArrowUp: -1, ArrowDown: 1 }[event.key];
  const letter = event.target === $("mark") && event.key.length === 1 ? LETTERS.indexOf(event.key) : -1;
  if (step) leaving(() => goTo(at + step))();
  else if (letter >= 0) $("comments").children[letter]?.click();
  else if (!(event.key === "Enter" && event.repeat)) return; // a held key must not skip answers
  event.preventDefault();
};

$("split").onclick = () => {
  piles.splice(at, 1, ...piles[at].map((answer) => [answer]));
  showPile();
};

$("files-tab").onclick = leaving(() => showFiles());

addEventListener("focus", () => refresh().catch(report));
addEventListener("beforeunload", (event) => unsaved && event.preventDefault());

load().then(() => open(questions.find((entry) => entry.answers.some(waits))?.id), report);
