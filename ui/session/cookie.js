// The cookie is the only way to kept work, so a tab never writes over a token that another tab has put there.
const keepCookie = ({ name, token, seconds, earlier, mayReload }) => {
  const held = () => document.cookie.match(`(?:^|; )${name}=([0-9a-f]{32}|keep-nothing)(?:;|$)`)?.[1];
  const isOurs = (value) => !value || value === token || earlier.includes(value);

  // Tabs that open together each get a token, and all but one start again under the cookie's.
  // Only once, in case the cookie never reaches the server.
  const joinOtherTab = () => {
    const value = held();
    if (mayReload && !isOurs(value) && sessionStorage.getItem(name) !== value) {
      sessionStorage.setItem(name, value);
      location.reload();
    }
  };

  if (isOurs(held())) {
    const secure = location.protocol === "https:" ? "; Secure" : "";
    document.cookie = `${name}=${token}; Path=/; Max-Age=${seconds}; SameSite=Strict${secure}`;
  }
  joinOtherTab();
  clearTimeout(window.cookieCheck);
  window.cookieCheck = setTimeout(joinOtherTab, 1000); // two tabs may have written in the same instant
};
