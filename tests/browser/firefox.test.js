import { runAll } from "./pages.js";

await runAll("firefox");
