"use strict";

for (const heading of document.querySelectorAll("h2")) {
  const link = document.querySelector("nav").appendChild(document.createElement("a"));
  link.href = "#" + heading.parentElement.id;
  link.textContent = heading.textContent;
}

function showChoice(choice) {
  const section = document.querySelector("#chosen-section g");
  const add = (tag, attributes) => {
    const shape = section.appendChild(document.createElementNS(section.namespaceURI, tag));
    Object.entries(attributes).forEach(([name, value]) => shape.setAttribute(name, value));
  };
  section.replaceChildren();
  add("circle", { r: choice.radii[1], class: "steel" });
  add("circle", { r: choice.radii[0] });
  for (let i = 0; i < choice.count; i++) {
    add("path", { d: choice.cut, transform: `rotate(${(360 * i) / choice.count})` });
  }
  const [steel, cut] = document.getElementById("chosen-detail").children;
  steel.setAttribute("cy", choice.below);
  steel.setAttribute("r", choice.radii[1]);
  cut.setAttribute("d", choice.detail);
  document.querySelector("#chosen-command").textContent = choice.command;
  document.querySelector("#chosen select").value = choice.trial;

  const values = document.querySelector("#chosen tbody");
  values.replaceChildren();
  for (const cells of choice.values) {
    const row = values.insertRow();
    cells.forEach((text) => (row.insertCell().textContent = text));
    row.lastChild.className = "n";
  }
  for (const mark of document.querySelectorAll("[data-trial]")) {
    mark.classList.toggle("chosen", mark.dataset.trial === String(choice.trial));
  }
}

const data = document.getElementById("choices");
if (data) {
  const choices = JSON.parse(data.textContent);
  const choose = (trial) => showChoice(choices.find((choice) => String(choice.trial) === trial));
  for (const mark of document.querySelectorAll("[data-trial]")) {
    mark.addEventListener("click", () => choose(mark.dataset.trial));
  }
  document.querySelector("#chosen select").addEventListener("change", (e) => choose(e.target.value));
  showChoice(choices[0]);
}
