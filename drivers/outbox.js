"use strict";
// What the server last said, the ticks that it has not yet confirmed, and broken bikes not yet ticked. All outlast a reload.
const link = location.pathname;
const outbox = { view: null, queue: [], refusal: "", collected: null };
let trouble = "", gone = "", busy = false;

function recall() {
  try { Object.assign(outbox, JSON.parse(localStorage.getItem(link))); } catch { /* then only this page holds them */ }
}

function change(edit) {
  recall();  // another tab may have added one
  edit(outbox);
  try { localStorage.setItem(link, JSON.stringify(outbox)); } catch {
    try { localStorage.removeItem(link); } catch { /* as above */ }
  }
}

async function ask(path, body) {
  const stop = new AbortController();
  setTimeout(() => stop.abort(), 10000);
  const post = body && { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(body) };
  const reply = await fetch(`${link}/${path}`, { ...post, signal: stop.signal });
  return [reply.status, await reply.json()];
}

// Sends the queue in order, or else asks for the stops. A tick leaves the queue only once the server has answered it.
async function sync(draw) {
  if (busy) return;
  busy = true;
  try {
    do {
      const first = outbox.queue[0];
      const ago = first && Math.max(0, Math.round((Date.now() - first.made) / 1000));
      const [status, answer] = await (first ? ask(first.path, { ...first.body, seconds_ago: ago }) : ask("stops"));
      gone = status === 404 ? answer.error : "";
      trouble = [200, 404, 422].includes(status) ? "" : answer.error;
      if (status !== 200 && status !== 422) break;
      const view = status === 200 ? answer : (await ask("stops"))[1];
      change(box => {
        box.queue = box.queue.filter(item => !first || item.made !== first.made || item.path !== first.path);
        if (view.stops) box.view = view;
        if (status === 422) box.refusal += ` Not saved, at ${first.stop.name}: ${answer.error}`;
      });
    } while (outbox.queue.length);
  } catch {
    trouble = "No signal.";
  }
  busy = false;
  draw();
}

// The server's view, as it will be once the queue has arrived.
function expected() {
  const view = { ...outbox.view };
  for (const { path, body, stop } of outbox.queue) {
    const sign = path === "ticks" ? 1 : -1;
    view.load += sign * (body.pick_up - body.drop_off);
    view.broken += sign * body.broken;
    if (sign > 0 && body.outcome === "done" && stop.station_id === "depot") view.broken = 0;
    view.stops = view.stops.filter(other => other.id !== stop.id);
    if (sign < 0) view.stops = [stop, ...view.stops];
    view.last_tick = sign > 0 ? { ...body, stop } : null;
    view.idle = trouble ? "The next stop comes when the server answers." : "Finding the next stop…";
  }
  return view;
}
