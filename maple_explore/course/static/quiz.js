// The quiz of quizzes.py, for a page without Python.
import { el } from "../../views/static/shared/dom.js";

/** `openExplorer(element)` shows the explorer at the first question, and returns its settings. */
export function showQuiz(host, questions, openExplorer) {
  const scored = new Map();
  let index = 0;
  const prompt = el("p.quiz-prompt", { tabindex: -1 });
  const choices = el("div.quiz-choices", { role: "group", "aria-label": "Choices" });
  const reply = el("p.quiz-reply", { role: "status" });
  const onward = el("button", { type: "button", onclick: next });
  const place = el("div.quiz-explorer");
  host.replaceChildren(el("div.quiz", {}, prompt, choices, el("div.quiz-foot", {}, onward, reply), place));
  const settings = openExplorer(place);

  function pauseAt(step) {
    settings.set("horizon", step);
    if (step !== null) settings.set("step", step);
  }

  function answer(question, chosen) {
    const [, isRight, message] = question.choices[chosen];
    if (!scored.has(index)) scored.set(index, isRight);
    question.choices.forEach(([label, isOneRight], at) => {
      const mark = isOneRight ? "right" : at === chosen ? "wrong" : "";
      choices.children[at].dataset.mark = mark;
      choices.children[at].textContent = label + { right: " ✓", wrong: " ✗", "": "" }[mark];
    });
    reply.replaceChildren(el("b", {}, isRight ? "Correct." : "Not yet."), ` ${message}`);
    onward.textContent = "Next";
    onward.focus({ preventScroll: true });
    pauseAt(question.reveal);
  }

  function ask() {
    const question = questions[index];
    const score = [...scored.values()].filter(Boolean).length;
    const [heading, text] = question
      ? [`Question ${index + 1} of ${questions.length}.`, question.text]
      : [`${score} of ${questions.length} correct.`, "The whole search is now open below."];
    prompt.replaceChildren(el("b", {}, heading), ` ${text}`);
    const button = ([label], at) =>
      el("button", { type: "button", onclick: () => answer(question, at) }, label);
    choices.replaceChildren(...(question?.choices ?? []).map(button));
    reply.replaceChildren();
    onward.textContent = question ? "Skip" : "Start again";
  }

  function next() {
    index = (index + 1) % (questions.length + 1);
    if (index === 0) scored.clear();
    ask();
    pauseAt(questions[index]?.step ?? null);
    prompt.focus({ preventScroll: true });
  }

  ask();
}
