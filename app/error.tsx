"use client";

import { CardPage } from "@/components/kit/page/card-page";
import { Button } from "@/components/kit/ui/button";

export default function ErrorPage() {
  return (
    <CardPage title="This page could not be shown" description="If it happens again, the server's log may say why.">
      <Button onClick={() => location.reload()}>Try again</Button>
    </CardPage>
  );
}
