export type DrawingFormat = "text" | "mermaid" | "svg";

/** As much of a task as a drawing shows. A stored pipeline can be drawn from this, with no code loaded. */
interface DrawnTask {
  readonly label: string;
  readonly dimensions: readonly string[];
  readonly inputs: readonly { readonly name: string; readonly datasetType?: string; readonly prerequisite?: boolean }[];
  readonly outputs: readonly { readonly datasetType: string }[];
}

interface Drawing {
  readonly nodes: ReadonlyMap<string, { readonly lines: readonly string[]; readonly isTask: boolean }>;
  readonly edges: readonly { readonly from: string; readonly to: string; readonly isDashed: boolean }[];
}

const inputName = (input: DrawnTask["inputs"][number]): string => input.datasetType ?? input.name;

function drawText(tasks: readonly DrawnTask[]): string {
  const producers = new Map(
    tasks.flatMap(({ label, outputs }) => outputs.map(({ datasetType }) => [datasetType, label])),
  );
  const withSource = (name: string): string => (producers.has(name) ? `${name} (from ${producers.get(name)})` : name);
  const describe = ({ label, dimensions, inputs, outputs }: DrawnTask): string[] => [
    `${label} (${dimensions.join(", ")})`,
    ...[...new Set(inputs.map(inputName))].map((name) => `  <- ${withSource(name)}`),
    ...outputs.map(({ datasetType }) => `  -> ${datasetType}`),
  ];
  return tasks.flatMap(describe).join("\n");
}

function layOut(tasks: readonly DrawnTask[]): Drawing {
  const nodes = new Map<string, { lines: string[]; isTask: boolean }>();
  const edges = new Map<string, Drawing["edges"][number]>();
  const link = (from: string, to: string, isDashed = false): unknown =>
    edges.set(`${from} ${to}`, { from, to, isDashed });
  const datasetNode = (name: string): string => {
    nodes.set(`data_${name}`, { lines: [name], isTask: false });
    return `data_${name}`;
  };
  for (const [index, { label, dimensions, inputs, outputs }] of tasks.entries()) {
    const id = `task_${index}`;
    nodes.set(id, { lines: [label, `(${dimensions.join(", ")})`], isTask: true });
    for (const input of inputs) link(datasetNode(inputName(input)), id, input.prerequisite);
    for (const { datasetType } of outputs) link(id, datasetNode(datasetType));
  }
  return { nodes, edges: [...edges.values()] };
}

function drawMermaid({ nodes, edges }: Drawing): string {
  const shapes = [...nodes].map(([id, { lines, isTask }]) =>
    isTask ? `${id}["${lines.join("<br>")}"]` : `${id}(["${lines}"])`,
  );
  const arrows = edges.map(({ from, to, isDashed }) => `${from} ${isDashed ? "-.->" : "-->"} ${to}`);
  return ["flowchart TD", ...shapes, ...arrows].join("\n  ");
}

async function drawSvg({ nodes, edges }: Drawing): Promise<string> {
  const graphviz = await (await import("@viz-js/viz")).instance();
  const graph = {
    nodeAttributes: { fontname: "Helvetica", fontsize: 11, shape: "box", color: "#8a94a0" },
    edgeAttributes: { color: "#5c6670", arrowsize: 0.7 },
    nodes: [...nodes].map(([name, { lines, isTask }]) => ({
      name,
      attributes: { label: lines.join("\n"), style: isTask ? "filled" : "rounded", fillcolor: "#dbe9f7" },
    })),
    edges: edges.map(({ from, to, isDashed }) => ({
      tail: from,
      head: to,
      attributes: { style: isDashed ? "dashed" : "solid" },
    })),
  };
  return graphviz.renderString(graph, { format: "svg" });
}

/** Draws tasks and the dataset types between them. A dashed arrow is a prerequisite. */
export async function drawPipeline(
  { tasks }: { readonly tasks: readonly DrawnTask[] },
  format: DrawingFormat,
): Promise<string> {
  if (format === "text") return drawText(tasks);
  return format === "mermaid" ? drawMermaid(layOut(tasks)) : drawSvg(layOut(tasks));
}
