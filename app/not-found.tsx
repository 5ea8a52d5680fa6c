import Link from "next/link";
import { CardPage } from "@/components/kit/page/card-page";
import { buttonClass } from "@/components/kit/ui/button";

export default function NotFound() {
  return (
    <CardPage title="There is no page here" description="The link may be mistyped or out of date.">
      <Link href="/" className={buttonClass()}>
        Go to the dashboard
      </Link>
    </CardPage>
  );
}
