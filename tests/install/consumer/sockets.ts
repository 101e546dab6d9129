import { echo } from "./echo.ts";

console.log(await echo({ adapter: "native" }));
console.log(await echo({ adapter: "runtime" }));
