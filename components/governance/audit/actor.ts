/** The actor, with whoever made its key. A decision's actor names them already. */
export function actorWithMakers({ actor, makers }: { actor: string; makers: string[] }): string {
  const others = makers.filter((maker) => !actor.startsWith(`${maker} (key `));
  const suffix = `, made by ${others.join(" and ")}`;
  return others.length === 0 || actor.endsWith(suffix) ? actor : actor + suffix;
}
