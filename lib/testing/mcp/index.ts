export { connectClient, textOf } from "./client";
export { startUpstream, stdioUpstream, type Upstream } from "./upstream";
