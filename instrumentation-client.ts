// Next runs this file before any other browser code.
import "@/components/shell/configure-zod";
