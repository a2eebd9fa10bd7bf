const byId = id => document.getElementById(id);
let current = 0;

function show(wanted) {
  current = Math.max(0, Math.min(steps.length - 1, wanted));
  const step = steps[current];
  byId("count").textContent = `step ${current + 1} of ${steps.length}`;
  byId("instruction").textContent = `${step.Place}: ${step.Instruction}`;
  byId("data").textContent = step.Data;
  byId("return").textContent = step.Return;
  byId("back").disabled = current === 0;
  byId("forward").disabled = current === steps.length - 1;
  byId("ending").hidden = current < steps.length - 1;

  document.querySelectorAll(".now").forEach(lit => lit.classList.remove("now"));
  byId(`cell${step.Cell}`).classList.add("now");
  document.querySelectorAll("section").forEach((card, i) => {
    const move = step.Moves[i];
    const lines = move.IP ? [`ip: ${move.IP}`, ...move.Loads] : move.Loads;
    card.querySelector(".move").textContent = lines.join("\n");
    card.querySelectorAll(`.s${move.Slot}`).forEach(part => part.classList.add("now"));
    keepInView(card.querySelector(".diagram"), card.querySelector(".slot.now"));
  });
}

// Only the diagram scrolls, never the page.
function keepInView(frame, slot) {
  if (!slot) return;
  const outer = frame.getBoundingClientRect(), inner = slot.getBoundingClientRect();
  if (inner.top < outer.top || inner.bottom > outer.bottom) frame.scrollTop += inner.top - outer.top - outer.height / 2;
}

byId("back").onclick = () => show(current - 1);
byId("forward").onclick = () => show(current + 1);
document.addEventListener("keydown", event => {
  const wanted = { ArrowLeft: current - 1, ArrowRight: current + 1, Home: 0, End: steps.length - 1 }[event.key];
  if (wanted === undefined || event.altKey || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  show(wanted);
});
show(0);
