// Long lists show their start until asked. What is shown is also what is printed.

const isShown = (item) => getComputedStyle(item).display !== "none";
const count = (number) => number.toLocaleString("en");

function addNote(list) {
  const note = Object.assign(document.createElement("p"), { className: "more" });
  const text = note.appendChild(document.createElement("span"));
  const button = note.appendChild(document.createElement("button"));
  button.textContent = "Show all";
  (list.closest(".wide, .timeline") ?? list).after(note);

  function update() {
    const shown = [...list.children].filter(isShown).length;
    text.textContent = `Showing ${count(shown)} of ${count(list.children.length)}.`;
    note.hidden = shown === list.children.length;
    button.hidden = list.classList.contains("whole");
  }
  button.addEventListener("click", () => {
    list.classList.add("whole");
    update();
  });
  update();
  return update;
}

const updates = new Map([...document.querySelectorAll(".long")].map((list) => [list, addNote(list)]));

for (const input of document.querySelectorAll("[data-filter]")) {
  const list = document.querySelector(input.dataset.filter);
  input.addEventListener("input", () => {
    const wanted = input.value.trim().toLowerCase();
    const matches = (name) => name.textContent.toLowerCase().includes(wanted);
    for (const item of list.children) {
      item.hidden = ![...item.querySelectorAll("[data-name]")].some(matches);
    }
    list.classList.toggle("whole", wanted !== "");
    updates.get(list)();
  });
}

for (const button of document.querySelectorAll("[data-unfold]")) {
  button.addEventListener("click", () => {
    const items = [...document.querySelector(button.dataset.unfold).children].filter(isShown);
    const open = items.some((item) => !item.open);
    for (const item of items) item.open = open;
  });
}

