// On a phone the theme leaves a drawer open after a tap on a link within the page, and after Back.
(() => {
  function close() {
    for (const toggle of document.querySelectorAll("input.sidebar-toggle")) toggle.checked = false;
  }
  document.addEventListener("click", ({ target }) => {
    if (target.closest(":is(.bd-sidebar-primary, .bd-sidebar-secondary) a[href]")) close();
  });
  for (const type of ["pagehide", "popstate"]) addEventListener(type, close);
})();
