const panel = document.getElementById("panel");
const unfold = document.getElementById("unfold");

// Keeps a name's entry in view, so that its uses can be visited one after another.
function showEntry(original) {
  const entry = original.cloneNode(true);
  entry.removeAttribute("id");
  const close = Object.assign(document.createElement("button"), { textContent: "Close" });
  close.onclick = () => (panel.hidden = true);
  panel.replaceChildren(close, entry);
  panel.hidden = false;
}

// The entry for a link in the source. To keep the page small, most links name theirs only by their text.
function entryOf(link) {
  if (link.dataset.entry || !link.hash.startsWith("#s")) {
    return document.getElementById(link.dataset.entry ?? link.hash.slice(1));
  }
  const names = [...document.querySelectorAll(`#${link.matches(".m") ? "macros" : "symbols"} + div [id] li:first-child`)];
  const spelt = (text) => names.find((name) => name.textContent === text);
  const text = link.textContent;
  return (spelt(text) ?? spelt(text.toUpperCase()) ?? spelt(text.toLowerCase()))?.closest("div");
}

// Not every browser opens the folds around the target of a link.
function reveal(hash) {
  const target = document.getElementById(hash.slice(1));
  const start = target?.closest("summary")?.parentElement.parentElement ?? target;
  for (let fold = start?.closest("details"); fold; fold = fold.parentElement.closest("details")) {
    fold.open = true;
  }
  // Until a section is drawn its height is a guess, and the jump would land beside its target.
  const section = target?.closest("section");
  for (const near of [section?.previousElementSibling, section]) {
    near?.style.setProperty("content-visibility", "visible");
  }
}

document.addEventListener("click", (event) => {
  const link = event.target.closest("a");
  if (!link) return;
  const entry = link.closest(".rows") && entryOf(link);
  if (entry) showEntry(entry);
  if (entry && !link.hash.startsWith("#s")) event.preventDefault();
  reveal(link.hash);
});

document.addEventListener("keydown", (event) => {
  if (event.key === "Escape") panel.hidden = true;
});

unfold.hidden = !document.querySelector("details");
unfold.onclick = () => {
  const open = unfold.classList.toggle("open");
  for (const fold of document.querySelectorAll("details")) fold.open = open;
  unfold.textContent = open ? "Fold all" : "Unfold all";
};

reveal(location.hash);
