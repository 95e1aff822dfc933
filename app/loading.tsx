export { OpeningPage as default } from "@/components/shell/opening-page";
