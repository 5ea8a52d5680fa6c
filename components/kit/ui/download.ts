export function download(url: string, filename = ""): void {
  Object.assign(document.createElement("a"), { href: url, download: filename }).click();
}
