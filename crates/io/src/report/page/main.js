// The selection that the map, the panel and the grid share.

// A failure, perhaps with a second on top or about to get one; a channel; a connection by itself or within one of
// those; or null.
let selection = null;
let opener = null;

// With `follow` the focus moves to the details, and comes back when they close.
function select(next, follow = false) {
  const inDetails = byId("details").contains(document.activeElement);
  if (!inDetails) opener = follow ? document.activeElement : null;
  selection = next;
  const outage = outageOf(selection);
  for (const show of views) show(selection, outage);
  const title = byId("details").querySelector("h2");
  byId("status").textContent = title
    ? `${title.textContent}. ${byId("details").querySelector(".tally")?.innerText ?? ""}`
    : "Nothing is selected.";
  if (title && (follow || inDetails)) {
    title.focus({ preventScroll: true });
    byId("explorer").scrollIntoView({ block: "nearest" });
  } else if (inDetails) (opener ?? byId("filter")).focus();
}

function back() {
  const { connection, ...context } = selection;
  if (connection !== undefined) select(Object.keys(context).length ? context : null);
  else select(context.second !== undefined || context.isAdding ? { failure: context.failure } : null);
}

showHeader();
showFigures();
if (data.audit) showAudit();
else showProblems();
showAvailability();
showInput();
createBrowser();
const views = [showDetails, createMap(), createGrid()];
for (const show of views) show(null, outageOf(null));
addEventListener("keydown", (event) => event.key === "Escape" && selection && back());
