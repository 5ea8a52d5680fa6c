import { z } from "zod";
import { slugSchema } from "./common";

export const functionSchema = z.strictObject({ name: slugSchema });
