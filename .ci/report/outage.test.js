// Holds the page's play of a second failure to the library's, for every ordered pair of links, risks and nodes.

import assert from "node:assert/strict";
import { test } from "node:test";
import { saved, withReport } from "./browser.js";
import { ladder, translucent } from "./networks.js";

const CAUSES = {
  "end-node": "it starts or ends at this node",
  unprotected: "it has no backup for this failure",
  "backup-cut": "its backup is cut too",
  "spare-taken": "another connection took its spare channel or regenerator",
};

// The ends and the remark of each row that the page lists after two failures.
const shownAfter = (page, failures) =>
  page.evaluate((failures) => {
    const click = (target, shiftKey) => target.dispatchEvent(new MouseEvent("click", { bubbles: true, shiftKey }));
    click(document.getElementById("map"), false);
    for (const failure of failures) click(document.querySelector(`[data-failure="${failure}"]`), true);
    const rows = (id) => [...document.querySelectorAll(`#${id} .row`)];
    const words = (row) =>
      `${row.firstChild.textContent.replace(/ . /, "")}: ${row.lastChild.textContent.split(",")[0]}`;
    return { lost: rows("lost").map(words), switched: rows("switched").map(words) };
  }, failures);

function expectedRows({ lost, switched }) {
  const route = (from, links) => links.reduce((nodes, link) => [...nodes, link.replace(nodes.at(-1), "")], [from]);
  return {
    lost: lost.map(({ demand, cause }) => `${demand.slice(1)}: Lost: ${CAUSES[cause]}`),
    switched: switched.map(({ demand, links }) => `${demand.slice(1)}: ${route(demand[1], links).join(" → ")}`),
  };
}

const compareAllPairs = (instance, flags, causesToMeet) =>
  withReport(instance, flags, async (page, _, ask) => {
    const names = ["link", "risk", "node"].flatMap((kind) => instance[`${kind}s`].map(({ id }) => `${kind}:${id}`));
    const causes = new Set();
    for (const first of names.keys()) {
      for (const second of [...names.keys()].filter((other) => other !== first)) {
        const impact = ask("fail", names[first], names[second], "--in-turn");
        assert.deepEqual(
          await shownAfter(page, [first, second]),
          expectedRows(impact),
          `${names[first]}, ${names[second]}`,
        );
        for (const { cause } of impact.lost) causes.add(cause);
      }
    }
    assert.deepEqual([...causes].sort(), causesToMeet);
  });

const ALL_CAUSES = Object.keys(CAUSES).sort();

test("on a flexible grid with regenerators and classes", () => compareAllPairs(translucent(), [], ALL_CAUSES));

test("with grooming, failures that are left unprotected, and planned node failures", () => {
  const groomed = ladder((index) => ({ rate: 1 + (index % 3), count: 2, mcfp: index % 4 ? 0 : 0.1 }));
  return compareAllPairs({ ...groomed, wavelength_capacity: 4, node_failures: true }, ["--best-effort"], ALL_CAUSES);
});

test("with a backup for each failure", () => {
  const path = (links, wavelength, failure) => ({
    links: links.split(" "),
    wavelength,
    only_for: failure && [failure],
  });
  const backups = [path("AD DE BE BC", 1, "link:AB"), path("AB BE EF CF", 1, "link:BC")];
  const connections = [{ demand: "dAC", working: path("AB BC", 0), backups }];
  const kept = { format: "lightpath-plan/1", protection: "shared", connections };
  return compareAllPairs(ladder(), ["--keep", saved("kept.json", kept)], ["backup-cut", "end-node", "spare-taken"]);
});
