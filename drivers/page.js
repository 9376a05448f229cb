const $ = id => document.getElementById(id);
const REASONS = ["Cannot park or get there", "No bikes or no free docks", "Station out of order", "No time", "Other"];
const hour = time => time.slice(11, 16);
let view, shown = {}, tapped = 0;

function put(id, text) {
  if ($(id).textContent !== (text || "")) $(id).textContent = text || "";
  $(id).hidden = !text;
}

function make(tag, text, more) {
  return Object.assign(document.createElement(tag), { textContent: text }, more);
}

const room = () => view.capacity - view.load - view.broken;
const brokenAt = stop => (outbox.collected?.stop === stop.id ? outbox.collected.bikes : 0);
const asked = stop => stop.pick_up - stop.drop_off;
const possible = stop => Math.min(Math.max(asked(stop), -view.load), room() - brokenAt(stop));
const deed = bikes => (bikes > 0 ? `TAKE ${bikes}` : bikes ? `LEAVE ${-bikes}` : "Nothing to move");
const did = bikes => (bikes > 0 ? `took ${bikes}` : bikes ? `left ${-bikes}` : "moved none");
const withBroken = (bikes, broken) => did(bikes) + (broken ? `, collected ${broken} broken` : "");
const colour = bikes => (bikes > 0 ? "take" : bikes ? "leave" : "none");

function draw() {
  const unsent = outbox.queue.length, ticks = unsent === 1 ? "1 tick is" : `${unsent} ticks are`;
  const waiting = unsent ? `${ticks} kept on this phone, to be sent later.` : "The stops may be out of date.";
  put("signal", gone ? unsent && `${ticks} not sent. Tell the planner.` : trouble && `${trouble} ${waiting}`);
  put("refusal", outbox.refusal);
  if (!outbox.view) return put("idle", gone);
  view = gone ? { ...outbox.view, stops: [], idle: gone, warning: "", break: null, last_tick: null } : expected();
  const [stop, ...later] = view.stops, last = view.last_tick, rest = view.break;
  put("truck", (document.title = view.label) + (view.rehearsal ? ` · ${hour(view.time)}` : ""));
  put("load", `${view.load} on board` + (view.broken ? ` + ${view.broken} broken` : ""));
  put("warning", view.warning);
  put("idle", !stop && view.idle);
  put("break", rest && (stop || view.time < rest.from) && `Break from ${hour(rest.from)} to ${hour(rest.until)}`);
  $("next").hidden = $("actions").hidden = !stop;
  if (stop) drawNext(stop);
  $("then").hidden = !later.length;
  $("later").replaceChildren(...later.map(stop => {
    const line = make("li", stop.name);
    line.append(make("b", deed(asked(stop)), { className: colour(asked(stop)) }));
    return line;
  }));
  $("last").hidden = !last;
  if (last) put("last-tick", `${last.stop.name}: ${last.outcome === "done" ? withBroken(asked(last), last.broken) : "skipped"}`);
}

function drawNext(stop) {
  const bikes = possible(stop), broken = brokenAt(stop), isDepot = stop.station_id === "depot";
  if (shown.id === stop.id && shown.bikes !== bikes && Date.now() - tapped > 2000) shown.was = deed(shown.bikes);
  if (shown.id && (shown.id !== stop.id || shown.bikes !== bikes)) tapped = Date.now();  // not under a falling thumb
  shown = { id: stop.id, bikes, was: shown.id === stop.id && shown.was };
  put("name", stop.name);
  put("deed", isDepot && !bikes ? "Return" + (view.broken ? " and unload" : "") : deed(bikes));
  $("deed").className = colour(bikes);
  const facts = [`Due ${hour(stop.arrival)}`, stop.broken && `${stop.broken} broken there`, shown.was && `Was: ${shown.was}`];
  put("about", facts.filter(Boolean).join("\n"));
  $("navigate").href = `https://www.google.com/maps/dir/?api=1&travelmode=driving&destination=${stop.lat},${stop.lon}`;
  $("broken").hidden = isDepot;
  $("skip").hidden = broken > 0;  // a skip would leave them uncounted
  put("done", `Done, ${withBroken(bikes, broken)}`);
}

function send(path, body, stop) {
  change(box => { box.queue.push({ path, body, stop, made: Date.now() }); box.refusal = ""; box.collected = null; });
  draw();
  tapped = Date.now();
  sync(draw);
}

function tick(stop, outcome, bikes, reason) {
  const id = Array.from(crypto.getRandomValues(new Uint32Array(3)), part => part.toString(36)).join("-");
  const counts = { pick_up: Math.max(bikes, 0), drop_off: Math.max(-bikes, 0), broken: outcome === "done" ? brokenAt(stop) : 0 };
  const next = view.stops.find(other => other.id !== stop.id)?.id;
  send("ticks", { tick: id, stop: stop.id, outcome, ...counts, asked: asked(stop), reason, next }, stop);
}

function offer(question, answers, choose, marked, turn) {
  const areNumbers = typeof answers[0] === "number";
  put("question", question);
  $("note").hidden = areNumbers;
  $("note").value = "";
  $("answers").className = areNumbers ? "numbers" : "";
  $("answers").replaceChildren(...answers.map(answer => make("button", answer, {
    className: answer === marked ? "asked" : "",
    onclick: () => { $("panel").close(); choose(answer); },
  })));
  put("turn", turn?.label);
  $("turn").onclick = turn?.act;
  if (!$("panel").open) $("panel").showModal();
}

const upTo = most => Array.from({ length: Math.min(Math.max(most, 0), 200) + 1 }, (_, number) => number);

function offerCount(stop, sign) {
  const turn = { label: sign > 0 ? "I left bikes" : "I took bikes", act: () => offerCount(stop, -sign) };
  const most = sign > 0 ? room() - brokenAt(stop) : view.load;
  offer(`How many did you ${sign > 0 ? "take" : "leave"}?`, upTo(most), bikes => tick(stop, "done", sign * bikes),
    sign * possible(stop), turn);
}

// A double tap must not tick two stops.
const guarded = act => () => Date.now() - tapped > 700 && act(view.stops[0]);

$("done").onclick = guarded(stop => tick(stop, "done", possible(stop)));
$("undo").onclick = guarded(() => send("undo", { ...view.last_tick, stop: undefined }, view.last_tick.stop));
$("other").onclick = () => offerCount(view.stops[0], asked(view.stops[0]) < 0 ? -1 : 1);
$("broken").onclick = () => {
  const stop = view.stops[0];
  offer("How many broken bikes did you collect?", upTo(room() + Math.min(stop.drop_off, view.load)),
    bikes => { change(box => { box.collected = { stop: stop.id, bikes }; }); draw(); tapped = 0; }, brokenAt(stop));
};
$("skip").onclick = () => {
  const stop = view.stops[0];
  offer(`Why skip ${stop.name}?`, REASONS,
    reason => tick(stop, "skipped", 0, [reason, $("note").value.trim()].filter(Boolean).join(": ")));
};
$("back").onclick = () => $("panel").close();

recall();
draw();
sync(draw);
setInterval(() => (!document.hidden || outbox.queue.length) && sync(draw), 3000);
addEventListener("online", () => sync(draw));
document.addEventListener("visibilitychange", () => sync(draw));
navigator.serviceWorker?.register(`${link}/worker.js`, { scope: link }).catch(() => {});
