import { z } from "zod";
import { slugSchema } from "./common";

export const extensionSchema = z.strictObject({ name: slugSchema });
