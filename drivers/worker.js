// Keeps a copy of the page, so that it opens without a signal. Browsers run this only over https, or on localhost.
const page = self.registration.scope;

async function fresh() {
  const reply = await fetch(page, { headers: { Accept: "text/html" } });
  if (reply.ok) await (await caches.open(page)).put(page, reply.clone());
  return reply;
}

self.addEventListener("install", event => event.waitUntil(fresh().then(() => self.skipWaiting())));
self.addEventListener("fetch", event => {
  if (event.request.mode !== "navigate" || event.request.url !== page) return;
  const renewed = fresh();
  event.waitUntil(renewed.catch(() => {}));
  event.respondWith(caches.match(page).then(copy => copy || renewed));
});
