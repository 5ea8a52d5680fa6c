import { z } from "zod";
import { slugSchema } from "./common";

export const automationSchema = z.strictObject({ name: slugSchema });
