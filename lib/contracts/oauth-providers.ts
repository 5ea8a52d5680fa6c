import { z } from "zod";
import { slugSchema } from "./common";

export const oauthProviderSchema = z.strictObject({ id: slugSchema });
