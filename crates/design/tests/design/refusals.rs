use lightpath_design::*;
use lightpath_model::{Instance, NodeId, Plan};
use lightpath_protection::{ColouringPlanner, PlanError, PlanOptions, Planner};

fn refusal(designer: &Designer, requirements: Requirements) -> DesignError {
    designer.design(&requirements, &DesignOptions::default()).unwrap_err()
}

#[test]
fn impossible_requirements_get_their_reason() {
    let base = || Requirements::new(10, 2);
    let wanted =
        |pairs: &[[usize; 2]]| base().with_lightpaths(pairs.iter().map(|pair| pair.map(RouterId::new)));
    let cases = [
        (Requirements::new(1, 2), "routers is 1"),
        (Requirements::new(usize::MAX, 2), "routers is"),
        (Requirements::new(10, 0), "transceivers is 0"),
        (Requirements::new(10, usize::MAX), "transceivers is"),
        (base().with_wavelengths(0), "wavelengths is 0"),
        (base().with_density(f64::NAN), "density is NaN"),
        (base().with_ports(0), "too few ports"),
        (base().with_ports(2), "needs 3"),
        (base().with_ports(5).with_max_cross_connects(4), "needs 7"),
        (base().with_ports(4).with_wavelengths(1), "1 wavelengths are too few"),
        (base().with_attachment(|_, _| [NodeId::new(0); 2]), "router 0 is attached"),
        (wanted(&[[0, 1], [3, 3]]), "lightpath 1"),
        (wanted(&[[0, 10]]), "lightpath 0"),
        (wanted(&[[1, 0], [2, 0], [3, 0]]), "router 0 than its 2 transceivers"),
    ];
    for (requirements, reason) in cases {
        let message = refusal(&Designer::new(), requirements).to_string();
        assert!(message.contains(reason), "{message}");
    }
    assert!(refusal(&Designer::new().with_population(0), base()).to_string().contains("population is 0"));
}

#[test]
fn a_planner_that_cannot_do_the_job_is_an_error() {
    struct ServesNothing;
    impl Planner for ServesNothing {
        fn plan(&self, instance: &Instance, options: &PlanOptions) -> Result<Plan, PlanError> {
            Ok(Plan::new(instance, options.protection(), vec![], vec![]))
        }
    }
    let requirements = || Requirements::new(20, 2).with_ports(10);
    let error = refusal(&Designer::new().with_planner(ServesNothing), requirements());
    assert!(matches!(error, DesignError::Plan(PlanError::Unverified(_))), "{error}");
    let error = refusal(&Designer::new().with_final_planner(ColouringPlanner::new()), requirements());
    assert!(matches!(error, DesignError::Plan(PlanError::Unsupported { .. })), "{error}");
}
