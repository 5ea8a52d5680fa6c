import { z } from "zod";
import { slugSchema } from "./common";

export const toolCatalogSchema = z.strictObject({ name: slugSchema });
