import { Welcome } from "@/components/access/sign-in/welcome";

export const metadata = { title: "Welcome" };

export default function Page() {
  return <Welcome />;
}
