// Next runs this file before any other browser code.
import "@/components/kit/shell/configure-zod";
