const byId = id => document.getElementById(id);
const last = demo.Steps.length - 1;
let at = 0;

function element(tag, text, className = "") {
  return Object.assign(document.createElement(tag), { textContent: text, className });
}

const outcome = move => !move.Jump ? "" : move.Guess === move.Target ? "hit" : "miss";

function verdict(move) {
  if (!move.Jump) return "No dispatch: translating removed this NEXT.";
  const jump = move.Jump === "shared" ? "The shared jump" : `The jump ${move.Jump}`;
  if (outcome(move) === "hit") return `Hit. ${jump} goes to ${move.Target}, as guessed.`;
  return `Miss. ${jump} goes to ${move.Target}, but ${move.Guess ? `the guess was ${move.Guess}` : "the table has no guess"}.`;
}

function showCard(card) {
  const part = selector => byId(card.Engine).querySelector(selector);
  const moves = card.Moves[byId("predictor").value], move = moves[at];
  const outcomes = moves.slice(0, at + 1).map(outcome).filter(Boolean);
  Object.assign(part(".verdict"), { textContent: verdict(move), className: `verdict ${outcome(move)}` });
  part(".score").textContent = `Missed so far: ${outcomes.filter(o => o === "miss").length} of ${outcomes.length}`;
  part(".strip").replaceChildren(...outcomes.map(o => element("span", o === "hit" ? "·" : "×", o)));
  part("tbody").replaceChildren(...(move.Table ?? []).map(entry => {
    const row = element("tr", "", entry.Used ? "now" : "");
    row.append(...[entry.Jump, entry.History || "any", entry.Target].map(text => element("td", text)));
    return row;
  }));
  part(".entries").scrollTop = (part("tr.now")?.offsetTop ?? Infinity) - part(".entries").clientHeight / 2;
}

function go(step) {
  at = Math.min(Math.max(step, 0), last);
  byId("count").textContent = `cycle ${at + 1} of ${last + 1}`;
  byId("back").disabled = at === 0;
  byId("forward").disabled = at === last;
  byId("listing").replaceChildren(...demo.Listing.map((name, i) => element("li", name, i === demo.Steps[at] ? "now" : "")));
  demo.Cards.forEach(showCard);
}

byId("back").onclick = () => go(at - 1);
byId("forward").onclick = () => go(at + 1);
byId("predictor").onchange = () => go(at);
document.onkeydown = event => {
  const step = { ArrowLeft: at - 1, ArrowRight: at + 1, Home: 0, End: last }[event.key];
  // The list of predictors and a table that scrolls have their own uses for these keys.
  if (step === undefined || event.altKey || event.ctrlKey || event.metaKey || event.target.closest("select, .figures")) return;
  event.preventDefault();
  go(step);
};
go(0);
